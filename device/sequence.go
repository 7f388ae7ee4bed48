package device

import (
	"context"
	"errors"
)

// ErrNotListed is wrapped by SequenceStore.ReadSequence when a busy axis keeps a sequence to itself.
var ErrNotListed = errors.New("it cannot be read while the axis is busy")

// Sequences holds an axis's stored lists of commands by number. An empty one is "", an unknown one is missing.
type Sequences map[int]string

// SequenceRules is the outline of a model's sequences.
type SequenceRules struct {
	Count int // they are numbered from 0
	Bytes int // that each holds
	// PowerUp names the parameter whose value is the sequence that runs at power-up, or NoPowerUp.
	// Any other value says that the choice is not known.
	PowerUp   string
	NoPowerUp Raw
}

// Chosen reports whether a value of PowerUp names a sequence, or none.
func (r SequenceRules) Chosen(value Raw) bool {
	return value == r.NoPowerUp || value >= 0 && value < Raw(r.Count)
}

// Draft is a text that is meant to become a sequence, after its check.
type Draft struct {
	Text     string // as the controller would list it
	Bytes    int    // that it takes
	Steps    []SequenceStep
	Findings []Finding
	// Storable says that sending it does nothing but store it. That can be so in spite of a
	// Refusal, so a faulty sequence that a controller has held can be brought back.
	Storable bool
}

// SequenceStep is one command of a Draft.
type SequenceStep struct {
	Command string
	Meaning string // what it does, or what is wrong with it
	Faulty  bool
}

// Sequencer is a Model that stores sequences. Its Controller is a SequenceStore.
type Sequencer interface {
	SequenceRules() SequenceRules
	// SequenceCommands lists those that a sequence can hold.
	SequenceCommands() []Command
	CheckSequence(text string) Draft
	// CheckRun says what to know before a sequence runs, with those that it leads to.
	CheckRun(held Sequences, number int) []Finding
	// CheckPowerUp warns of what an axis with these sequences and values does at power-up.
	CheckPowerUp(held Sequences, v Values) []Finding
}

// SequenceStore is a Controller with stored sequences.
type SequenceStore interface {
	ReadSequence(ctx context.Context, axis Axis, number int) (string, error)
	// WriteSequence replaces a sequence of an axis at rest, and reads it back. It
	// refuses a text that is not Draft.Storable, and an old one that no longer holds.
	WriteSequence(ctx context.Context, axis Axis, number int, old, text string) error
	// SequenceChecksum returns the controller's own figure, as it prints it.
	SequenceChecksum(ctx context.Context, axis Axis, number int) (string, error)
	// RunSequence is a motion that returns when the sequence has ended and the axis
	// stands. The sequence runs on if this program dies. watch may be nil.
	RunSequence(ctx context.Context, axis Axis, number int, watch func(Progress)) error
}
