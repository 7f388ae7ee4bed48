package device

import "context"

// ProgramLine is one line of a compiled stand-alone program.
type ProgramLine struct {
	Number int
	Code   [16]byte
}

// Programmer is a Controller that runs a compiled program by itself. It cannot be asked
// for the program, nor whether that is running. Controller.Stop ends it.
type Programmer interface {
	// LoadProgram ends the running program and overwrites its lines. It refuses while an axis
	// moves. sent is told how many lines may have arrived, starting with 0 before the first;
	// an error that it returns ends the load.
	LoadProgram(ctx context.Context, lines []ProgramLine, sent func(count int) error) error
	// StartProgram returns at once. The program may power and move any axis.
	StartProgram(ctx context.Context) error
	// StepProgram runs one line, and returns the number of the next.
	StepProgram(ctx context.Context, line int) (next int, err error)
	// Flag reads one of the numbered values that a program works with.
	Flag(ctx context.Context, number int) (int64, error)
	SetFlag(ctx context.Context, number int, value int64) error
}
