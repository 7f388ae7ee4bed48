// Package sim simulates motor controllers with stages attached, byte for byte.
//
// The simulators are written from the manuals and share no code with the
// drivers. Nothing runs in the background: the stages catch up with the clock
// whenever something looks at them.
package sim

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"stagewright/device/sim/internal/mech"
	"stagewright/device/sim/internal/ps"
	"stagewright/device/sim/internal/wire"
)

// firmware is one controller family's protocol and the stages behind it.
// Its methods never block.
type firmware interface {
	Advance(now time.Time)
	// Execute returns the bytes to send, also with a refusal.
	Execute(line string) (reply string, refusal error)
	Probe(axis int) mech.Reading
	Attach(axis int, stage mech.Stage) error
	Plant(axis int, faults mech.Faults) error
	Snapshot() ([]byte, error)
	Restore(snapshot []byte, version int) error
}

// A firmware frames its input as one of these two.
type (
	// liner takes lines with a fixed end.
	liner interface{ LineEnd() string }
	// cutter takes byte after byte, keeps what is incomplete across connections, and may echo.
	cutter interface {
		Cut(b byte) (echo, line string, complete bool)
	}
)

// talker is a firmware that sends bytes unasked. Unasked hands over those that are due.
type talker interface{ Unasked() string }

// model is one kind of simulator.
type model struct {
	name        string
	commandTime time.Duration
	// build takes Options.Axes.
	build func(axes []int) (firmware, error)
}

var models = []model{
	{"ps35", 20 * time.Millisecond, threeAxes(ps.NewPS35)},
	{"ps30", 20 * time.Millisecond, threeAxes(ps.NewPS30)},
}

func threeAxes(build func() *ps.Controller) func([]int) (firmware, error) {
	return func(axes []int) (firmware, error) {
		if axes != nil && !slices.Equal(axes, []int{1, 2, 3}) {
			return nil, errors.New("it always has the axes 1, 2 and 3")
		}
		return build(), nil
	}
}

// Models returns the names that New takes.
func Models() []string {
	names := make([]string, len(models))
	for i, m := range models {
		names[i] = m.name
	}
	return names
}

// Options adjust a simulated controller. The zero value gives a new unit in real time.
type Options struct {
	// Now is the clock by which the stages move; nil means time.Now.
	// CommandTime is always measured with the time package.
	Now func() time.Time

	// CommandTime is how long a command takes to interpret; 0 means the model's own, 20 ms on a PS.
	CommandTime time.Duration

	// Jitter adds a random time up to this to each command. The same Seed gives the same times.
	Jitter time.Duration
	Seed   uint64

	// Latch is the moment within its time at which a command acts.
	Latch Latch

	// Axes lists the axes, or the addresses on a bus; nil means the model's usual ones. State overrides it.
	Axes []int

	// LoseUnpaced silently drops a command that arrives while the one before
	// is still being interpreted. Otherwise it waits its turn.
	LoseUnpaced bool

	// State comes from Controller.State; nil means the factory state.
	State []byte

	// Setup holds command lines, such as "TERM=0", that run at once after State
	// is loaded. If one is refused, New fails with the reason.
	Setup []string

	// OnCommand is called with each line received, without its line end, even if
	// the line is then lost or refused. It is not called for Setup. Each
	// connection calls it from its own goroutine and waits for it.
	OnCommand func(line string)
}

// Controller is a simulated controller. It is safe for concurrent use.
type Controller struct {
	model   string
	options Options

	mu       sync.Mutex
	firmware firmware
}

// New returns a controller of one of the Models.
func New(model string, o Options) (*Controller, error) {
	if o.CommandTime < 0 {
		return nil, fmt.Errorf("the command time %v is negative", o.CommandTime)
	}
	if o.Jitter < 0 {
		return nil, fmt.Errorf("the jitter %v is negative", o.Jitter)
	}
	if o.Now == nil {
		o.Now = time.Now
	}
	c := &Controller{model: model, options: o}
	for _, m := range models {
		if m.name == model {
			var err error
			if c.firmware, err = m.build(o.Axes); err != nil {
				return nil, fmt.Errorf("the simulated %s: %w", model, err)
			}
			c.options.CommandTime = cmp.Or(o.CommandTime, m.commandTime)
		}
	}
	if c.firmware == nil {
		return nil, fmt.Errorf("no simulator for %q; choose one of %s", model, strings.Join(Models(), ", "))
	}
	if o.State != nil {
		if err := c.restore(o.State); err != nil {
			return nil, err
		}
	}
	for _, line := range o.Setup {
		if _, err := c.execute(line); err != nil {
			return nil, fmt.Errorf("the simulated %s refuses %q: %w", model, line, err)
		}
	}
	return c, nil
}

// Probe is the truth about one stage, whatever the controller's counter says.
type Probe struct {
	// Position is in counts from the negative switch, Velocity in counts/s.
	Position, Velocity float64

	// Moving is true while a motion command runs, even against a hard stop.
	Powered, Moving bool

	// Amperes is a stepper's phase current now. PeakAmperes is the highest drive
	// or hold current in force at any powered moment since New.
	Amperes, PeakAmperes float64

	// Place is Position in mm or degrees. It does not wrap on a rotary stage.
	Place float64

	// Crashed is true if the slide has touched a hard stop since Attach or New.
	Crashed bool

	// PeakOutput is the largest output of a DC motor's servo loop, in percent and
	// in either direction, since Attach or New.
	PeakOutput float64
}

// Probe looks at the stage on an axis, counted from 1. It returns the zero
// value for an axis that the controller does not have.
func (c *Controller) Probe(axis int) Probe {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.firmware.Advance(c.options.Now())
	return Probe(c.firmware.Probe(axis))
}

func (c *Controller) execute(line string) (reply string, refusal error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.firmware.Advance(c.options.Now())
	return c.firmware.Execute(line)
}

// cut frames one byte. The framer is the connection's, for a liner.
func (c *Controller) cut(framer *wire.Framer, b byte) (echo, line string, complete bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if own, is := c.firmware.(cutter); is {
		return own.Cut(b)
	}
	line, complete = framer.Add(b, c.firmware.(liner).LineEnd())
	return "", line, complete
}

func (c *Controller) unasked(t talker) string {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.firmware.Advance(c.options.Now())
	return t.Unasked()
}
