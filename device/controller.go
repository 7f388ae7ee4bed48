package device

import (
	"context"
	"errors"
)

// ErrStopped ends a motion that Controller.Stop interrupted.
var ErrStopped = errors.New("stopped")

// ErrUnsupported is wrapped by Controller.Read when the firmware lacks the parameter.
var ErrUnsupported = errors.New("this firmware does not have the command")

// ErrLine is wrapped by every error that means the controller can't be reached.
var ErrLine = errors.New("no connection")

// Controller is one connected unit. It is safe for concurrent use.
//
// The motions return when the axis stands. When their context ends they stop
// the axis first. None but Release powers an axis, and each puts back the
// settings that it borrowed. Their watch function may be nil.
type Controller interface {
	Model() Model
	Identity() Identity

	// Status reads the given axes. It yields the line to every other request.
	Status(ctx context.Context, axes ...Axis) ([]Status, error)

	// Read returns one parameter of an axis, or of Global.
	Read(ctx context.Context, axis Axis, name string) (Raw, error)

	// Write takes an axis at rest from the values in from to those with changes
	// laid over them. It refuses what Model.Check refuses, and a from that no
	// longer holds. It writes in a safe order, reads each value back, and calls
	// arrived with what it read. It ends at the first value that didn't arrive.
	Write(ctx context.Context, axis Axis, from, changes Values, arrived func(name string, value Raw)) error

	// PowerOn refuses an axis that is set to more current than the controller carries.
	PowerOn(ctx context.Context, axis Axis) error
	PowerOff(ctx context.Context, axis Axis) error

	// Release drives off a limit switch. It powers an axis that the switch turned off.
	Release(ctx context.Context, axis Axis, watch func(Progress)) error

	// Reference runs one of Model.ReferenceModes.
	Reference(ctx context.Context, axis Axis, mode int, watch func(Progress)) (Homing, error)

	MoveTo(ctx context.Context, axis Axis, target Counts, watch func(Progress)) error
	MoveBy(ctx context.Context, axis Axis, distance Counts, watch func(Progress)) error

	// Jog moves until j.Held or ctx ends. It is a short move that is extended
	// again and again, so the axis comes to rest even if this program dies.
	Jog(ctx context.Context, axis Axis, j Jog, watch func(Progress)) error

	// Stop ends the motions on the given axes, or on all, ahead of every waiting
	// request. It returns once the commands are sent; the axes may still be braking.
	Stop(ctx context.Context, axes ...Axis) error

	// Send frames one raw command and returns the reply, if there is one.
	// Nothing checks that it is safe.
	Send(ctx context.Context, line string) (string, error)

	// Close frees the port. It doesn't stop a motion.
	Close() error
}

// Jog describes a jog.
type Jog struct {
	Speed Speed
	// Held is closed to end the jog.
	Held <-chan struct{}
	// Started, if not nil, is called as the axis sets off. Its speed is lower than
	// the one asked where the axis could not brake from that in time.
	Started func(Speed)
}

// Homing is the result of a reference run.
type Homing struct {
	Travel Counts // between the two switches; 0 unless the mode measures it
}

// FRAM is a controller that keeps a second copy of its settings.
type FRAM interface {
	// Save copies the live values of an axis, or of Global, to the FRAM.
	Save(ctx context.Context, axis Axis) error

	// Load overwrites the live values with the FRAM's, but for the line's
	// settings. Its notes say what else it had to do.
	Load(ctx context.Context, axis Axis) (notes []string, err error)
}

// Loan is a setting that a driver changed for a while and has to put back.
type Loan struct {
	Axis     Axis
	Name     string
	Original Raw
	Borrowed Raw
}

// Ledger keeps loans where they outlive the program.
type Ledger interface {
	// Note is called before the settings are changed.
	Note(loans []Loan) error
	// Strike is called once they are back.
	Strike(loans []Loan) error
}
