package pwx

import (
	"io"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/sim"
)

// The simulated slide moves 1 mm a turn, starts at 4 mm, and has its home at 5 mm.
const mm = 25600

// rig is the driver on a simulated chain. Its memory and ledger outlive a connection.
type rig struct {
	*driver
	t     *testing.T
	sim   *sim.Controller
	store drive.ProcessMemory

	guard sync.Mutex
	owed  []device.Loan
	sent  []string
	alter func(burst string) string // what reaches the simulator instead
}

// onRig runs a test in simulated time.
func onRig(t *testing.T, o sim.Options, test func(*rig)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		simulator, err := sim.New("pwx", o)
		if err != nil {
			t.Fatal(err)
		}
		r := &rig{t: t, sim: simulator}
		r.connect()
		defer func() { r.must(r.Close()) }()
		test(r)
	})
}

// inEveryDialect runs a test on an axis with each reply form, echo and kind of line.
func inEveryDialect(t *testing.T, test func(r *rig, axis device.Axis)) {
	for name, o := range map[string]sim.Options{
		"factory":    {Axes: []int{3}},
		"bare":       {Axes: []int{3}, Setup: []string{"sim replies bare", "sim pz silent"}},
		"no echo":    {Axes: []int{3}, Setup: []string{"3SSA1", "3DD1"}},
		"slow":       {Axes: []int{3}, CommandTime: 20 * time.Millisecond},
		"slow quiet": {Axes: []int{3}, CommandTime: 20 * time.Millisecond, Setup: []string{"3SSA1"}},
		"chain":      {Axes: []int{7, 3, 0}, Setup: []string{"sim replies bare"}},
	} {
		t.Run(name, func(t *testing.T) { onRig(t, o, func(r *rig) { test(r, 3) }) })
	}
}

// connect opens the line as a new process would.
func (r *rig) connect() {
	r.t.Helper()
	controller, err := Open(r.t.Context(), tap{r.sim.Connect(), r}, drive.Options{
		Store: func(device.Model, device.Identity) (device.Ledger, drive.Memory) { return r, &r.store },
	})
	r.must(err)
	r.driver = controller.(*driver)
}

func (r *rig) Note(loans []device.Loan) error {
	r.guard.Lock()
	defer r.guard.Unlock()
	r.owed = append(r.owed, loans...)
	return nil
}

func (r *rig) Strike(loans []device.Loan) error {
	r.guard.Lock()
	defer r.guard.Unlock()
	r.owed = slices.DeleteFunc(r.owed, func(loan device.Loan) bool { return slices.Contains(loans, loan) })
	return nil
}

// elsewhere sends a line as another program would.
func (r *rig) elsewhere(text string) {
	r.t.Helper()
	time.Sleep(100 * time.Millisecond) // the driver's last commands come first
	port := r.sim.Connect()
	_, err := io.WriteString(port, text+"\r")
	r.must(err)
	r.must(port.Close())
}

// tap records what the driver sends, and can spoil it.
type tap struct {
	io.ReadWriteCloser
	rig *rig
}

func (t tap) Write(data []byte) (int, error) {
	burst := string(data)
	t.rig.guard.Lock()
	t.rig.sent = append(t.rig.sent, strings.Fields(burst)...)
	if t.rig.alter != nil {
		burst = t.rig.alter(burst)
	}
	t.rig.guard.Unlock()
	_, err := io.WriteString(t.ReadWriteCloser, burst)
	return len(data), err
}

func (r *rig) altering(alter func(string) string) {
	r.guard.Lock()
	defer r.guard.Unlock()
	r.alter = alter
}

// commands returns what has been sent since the last call, without the queries, E and F.
func (r *rig) commands() string {
	r.guard.Lock()
	defer r.guard.Unlock()
	sent := slices.DeleteFunc(r.sent, func(command string) bool {
		name := command[1:]
		return name == "E" || name == "F" || name == "PR" || name[0] == 'R' || strings.HasPrefix(name, "XU")
	})
	r.sent = nil
	return strings.Join(sent, " ")
}

func (r *rig) must(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

func (r *rig) fails(err error, words string) {
	r.t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		r.t.Fatalf("got the error %v, want one with %q", err, words)
	}
}

func (r *rig) holds(axis device.Axis, want device.Values) {
	r.t.Helper()
	for name, value := range want {
		if got, err := r.Read(r.t.Context(), axis, name); err != nil || got != value {
			r.t.Errorf("%v: %s is %d (%v), want %d", axis, name, got, err, value)
		}
	}
}

func (r *rig) write(axis device.Axis, changes device.Values) {
	r.t.Helper()
	r.must(r.Write(r.t.Context(), axis, nil, changes, nil))
}

func (r *rig) now(axis device.Axis) device.Status {
	r.t.Helper()
	statuses, err := r.Status(r.t.Context(), axis)
	r.must(err)
	return statuses[0]
}

// standsAt checks the slide itself, in millimetres.
func (r *rig) standsAt(axis device.Axis, place float64) {
	r.t.Helper()
	if probe := r.sim.Probe(int(axis)); probe.Moving || probe.Crashed || math.Abs(probe.Place-place) > 0.002 {
		r.t.Fatalf("%v: the slide is %+v, want it at rest at %g mm", axis, probe, place)
	}
}

// inBackground runs an action beside the test, and returns what waits for its error.
func inBackground(action func() error) (wait func() error) {
	result := make(chan error, 1)
	go func() { result <- action() }()
	return func() error { return <-result }
}
