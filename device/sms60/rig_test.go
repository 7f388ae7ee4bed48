package sms60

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

// The simulated slide starts at 4 mm. Its switch lets go at 0.02 mm.
const mm = 5000

// rig is the driver on a simulator. Its memory and ledger outlive a connection.
type rig struct {
	*driver
	t     *testing.T
	sim   *sim.Controller
	store drive.ProcessMemory
	// provokes says that the test has lines refused on purpose. Otherwise any CMD_ERR fails it.
	provokes bool

	guard sync.Mutex
	owed  []device.Loan
	sent  []string
	alter func(line string) string // what reaches the simulator instead
	deaf  int                      // so many replies are lost
}

// onRig runs a test in simulated time, on a unit that drops unpaced commands, and is the slowest unless o says otherwise.
func onRig(t *testing.T, o sim.Options, test func(*rig)) {
	t.Helper()
	if o.LoseUnpaced = true; o.CommandTime == 0 {
		o.CommandTime = 70 * time.Millisecond
	}
	synctest.Test(t, func(t *testing.T) {
		simulator, err := sim.New("sms60", o)
		if err != nil {
			t.Fatal(err)
		}
		r := &rig{t: t, sim: simulator}
		r.connect()
		defer func() { r.must(r.Close()) }()
		test(r)
		if !r.provokes && r.value(device.Global, "ST")&refused != 0 {
			t.Errorf("the controller refused one of %q", r.sent)
		}
	})
}

func after(setup ...string) sim.Options { return sim.Options{Setup: setup} }

// inEveryDialect runs a test with both reply forms, both positioning modes, and both extremes of the command time.
func inEveryDialect(t *testing.T, test func(*rig)) {
	for name, o := range map[string]sim.Options{
		"numbers": {},
		"text":    {Setup: []string{"TERM=1", "MOD1=1", "MOD2=1"}, CommandTime: 30 * time.Millisecond, Axes: []int{1, 2, 3, 4, 5, 6}},
	} {
		t.Run(name, func(t *testing.T) { onRig(t, o, test) })
	}
}

// connect opens the line as a new process would.
func (r *rig) connect() {
	r.t.Helper()
	if r.driver != nil {
		r.must(r.Close())
	}
	controller, err := Open(r.t.Context(), tap{r.sim.Connect(), r}, drive.Options{
		Store: func(device.Model, device.Identity) (device.Ledger, drive.Memory) { return r, &r.store },
	})
	r.must(err)
	r.driver = controller.(*driver)
}

func (r *rig) locked(do func()) {
	r.guard.Lock()
	defer r.guard.Unlock()
	do()
}

func (r *rig) Note(loans []device.Loan) error {
	r.locked(func() { r.owed = append(r.owed, loans...) })
	return nil
}

func (r *rig) Strike(loans []device.Loan) error {
	r.locked(func() {
		r.owed = slices.DeleteFunc(r.owed, func(loan device.Loan) bool { return slices.Contains(loans, loan) })
	})
	return nil
}

// elsewhere sends a line as another program would.
func (r *rig) elsewhere(text string) {
	r.t.Helper()
	port := r.sim.Connect()
	_, err := io.WriteString(port, text+"\r")
	r.must(err)
	r.must(port.Close())
}

// tap records what the driver sends, and can spoil either direction.
type tap struct {
	io.ReadWriteCloser
	rig *rig
}

func (t tap) Write(data []byte) (int, error) {
	text := strings.TrimSuffix(string(data), "\r")
	t.rig.locked(func() {
		if t.rig.sent = append(t.rig.sent, text); t.rig.alter != nil {
			text = t.rig.alter(text)
		}
	})
	_, err := io.WriteString(t.ReadWriteCloser, text+"\r")
	return len(data), err
}

func (t tap) Read(data []byte) (int, error) {
	n, err := t.ReadWriteCloser.Read(data)
	t.rig.locked(func() {
		if n > 0 && t.rig.deaf > 0 {
			t.rig.deaf, n = t.rig.deaf-1, 0
		}
	})
	return n, err
}

// spoiling replaces the first so many lines that start with the prefix.
func (r *rig) spoiling(prefix, instead string, times int) {
	r.locked(func() {
		r.alter = func(text string) string {
			if !strings.HasPrefix(text, prefix) || times == 0 {
				return text
			}
			times--
			return instead
		}
	})
}

// hasSent checks what has been sent since the last call, without the queries.
func (r *rig) hasSent(want string) {
	r.t.Helper()
	var got string
	r.locked(func() {
		got = strings.Join(slices.DeleteFunc(r.sent, func(text string) bool { return text[0] == '?' }), " ")
		r.sent = nil
	})
	if got != want {
		r.t.Errorf("sent %q, want %q", got, want)
	}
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

func (r *rig) value(axis device.Axis, name string) device.Raw {
	r.t.Helper()
	value, err := r.Read(r.t.Context(), axis, name)
	r.must(err)
	return value
}

func (r *rig) holds(axis device.Axis, want device.Values) {
	r.t.Helper()
	for name, value := range want {
		if got := r.value(axis, name); got != value {
			r.t.Errorf("%v: %s is %d, want %d", axis, name, got, value)
		}
	}
	if len(r.owed) > 0 {
		r.t.Errorf("still borrowed: %v", r.owed)
	}
}

func (r *rig) answers(text, want string) {
	r.t.Helper()
	if got, err := r.Send(r.t.Context(), text); err != nil || got != want {
		r.t.Errorf("%s got %q (%v), want %q", text, got, err, want)
	}
}

func (r *rig) is(axis device.Axis, want device.State) device.Status {
	r.t.Helper()
	statuses, err := r.Status(r.t.Context(), axis)
	if r.must(err); statuses[0].State != want {
		r.t.Errorf("got %+v, want the state %s", statuses[0], want)
	}
	return statuses[0]
}

// standsAt checks the slide itself, in millimetres.
func (r *rig) standsAt(axis device.Axis, place float64) {
	r.t.Helper()
	if probe := r.sim.Probe(int(axis)); probe.Moving || probe.Crashed || math.Abs(probe.Place-place) > 0.0005 {
		r.t.Fatalf("%v: the slide is %+v, want it at rest at %g mm", axis, probe, place)
	}
}

func (r *rig) home(axis device.Axis, mode int) error {
	_, err := r.Reference(r.t.Context(), axis, mode, nil)
	return err
}

// inBackground runs an action beside the test, and returns what waits for its error.
func inBackground(action func() error) (wait func() error) {
	result := make(chan error, 1)
	go func() { result <- action() }()
	return func() error { return <-result }
}
