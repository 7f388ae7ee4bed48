package tuning

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"stagewright/device"
	"stagewright/device/ps3x"
	"stagewright/device/sim"
)

const (
	servoAxis = 3
	tick      = 250 * time.Microsecond // of a true trajectory
)

// plant is a simulated PS 35 with its line.
type plant struct {
	motor  sim.Motor // the zero value for the usual one
	gains  device.Gains
	setup  string
	latch  sim.Latch
	steady bool // every command takes 20 ms, not 20 to 40
	seed   uint64
	cable  func(io.ReadWriteCloser) io.ReadWriteCloser // may be nil
}

// rig is the driver on a plant, in simulated time.
type rig struct {
	device.Controller
	t     *testing.T
	sim   *sim.Controller
	guard sync.Mutex
	lines []string
	loans map[string]device.Loan
}

func (r *rig) Note(loans []device.Loan) error {
	for _, loan := range loans {
		r.loans[loan.Name] = loan
	}
	return nil
}

func (r *rig) Strike(loans []device.Loan) error {
	for _, loan := range loans {
		delete(r.loans, loan.Name)
	}
	return nil
}

func gainCommands(g device.Gains) string {
	return fmt.Sprintf("FKP3=%d FKI3=%d FKD3=%d ", g.P, g.I, g.D)
}

func onRig(t *testing.T, p plant, test func(*rig)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		r := &rig{t: t, loans: map[string]device.Loan{}}
		o := sim.Options{
			Setup: strings.Fields(gainCommands(p.gains) + "INIT3 " + p.setup), Jitter: 20 * time.Millisecond, Seed: p.seed, Latch: p.latch, LoseUnpaced: true,
			OnCommand: func(line string) {
				r.guard.Lock()
				defer r.guard.Unlock()
				r.lines = append(r.lines, line)
			},
		}
		if p.steady {
			o.Jitter = 0
		}
		var err error
		r.sim, err = sim.New("ps35", o)
		r.must(err)
		if p.motor != (sim.Motor{}) {
			r.must(r.sim.SetMotor(servoAxis, p.motor))
		}
		port := r.sim.Connect()
		if p.cable != nil {
			port = p.cable(port)
		}
		r.Controller, err = ps3x.Open(t.Context(), port, ps3x.Options{Ledger: func(device.Model, device.Identity) device.Ledger { return r }})
		r.must(err)
		defer func() { r.must(r.Close()) }()
		test(r)
	})
}

func (r *rig) must(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

// sent counts the commands that begin with prefix.
func (r *rig) sent(prefix string) (n int) {
	r.guard.Lock()
	defer r.guard.Unlock()
	for _, line := range r.lines {
		if strings.HasPrefix(line, prefix) {
			n++
		}
	}
	return n
}

// truth is the metrics of a true trajectory, worked out here and not by the code under test.
type truth struct{ overshoot, rise, settling float64 }

// truth steps a copy of the simulator out, back and out again, and watches the slide itself in the last step.
func (r *rig) truth(g device.Gains, size int, period float64) truth {
	state, err := r.sim.State()
	r.must(err)
	start, err := r.Read(r.t.Context(), servoAxis, "CMDPOS")
	r.must(err)
	now := time.Now()
	var positions []float64
	for leg, target := range []int{size, 0, size} {
		copied, err := sim.New("ps35", sim.Options{State: state, Now: func() time.Time { return now }, Setup: strings.Fields(fmt.Sprintf(
			"%s MXPOSERR3=0 PVEL3=2000000000 ACC3=2000000000 DACC3=2000000000 PSET3=%d PGO3", gainCommands(g), int(start)+target))})
		r.must(err)
		step := time.Second / 2
		if leg == 2 {
			step = tick
		}
		for end := now.Add(seconds(period)); now.Before(end); now = now.Add(min(step, end.Sub(now))) {
			// The slide stands 8000 counts from its switch when the counter is 0.
			if position := copied.Probe(servoAxis).Position; leg == 2 {
				positions = append(positions, (position-8000-float64(start))/float64(size))
			}
		}
		state, err = copied.State()
		r.must(err)
	}
	return truthOf(positions)
}

// truthOf takes positions as shares of the step, a tick apart.
func truthOf(positions []float64) truth {
	reaches := func(level float64) float64 {
		return float64(slices.IndexFunc(positions, func(p float64) bool { return p >= level })) * tick.Seconds()
	}
	found := truth{overshoot: 100 * max(0, slices.Max(positions)-1), rise: reaches(0.9) - reaches(0.1)}
	for i, position := range positions {
		if math.Abs(position-1) > 0.02 {
			found.settling = float64(i+1) * tick.Seconds()
		}
	}
	if math.Abs(positions[len(positions)-1]-1) > 0.02 {
		found.settling = math.Inf(1)
	}
	return found
}

func orNaN(value *float64) float64 {
	if value == nil {
		return math.NaN()
	}
	return *value
}
