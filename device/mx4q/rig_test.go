package mx4q

import (
	"io"
	"maps"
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

// The simulated slide starts at 4 mm. Its limit switches are at 0 and 100 mm.
const mm = 2000

// rig is the driver on a simulated line. Its memory and ledger outlive a connection.
type rig struct {
	*driver
	t   *testing.T
	sim *sim.Controller

	guard sync.Mutex
	kept  map[device.Axis]device.Values
	owed  []device.Loan
	sent  []string
	cable cable
}

// cable says what becomes of the bytes. Its functions may be nil.
type cable struct {
	echo  bool
	delay time.Duration
	out   func(text string) string        // returns the bytes that arrive for a telegram
	back  func(text, reply string) string // the same for its reply
}

// onRig runs a test in simulated time.
func onRig(t *testing.T, o sim.Options, test func(*rig)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		simulator, err := sim.New("mx4q", o)
		if err != nil {
			t.Fatal(err)
		}
		r := &rig{t: t, sim: simulator, kept: map[device.Axis]device.Values{}}
		r.connect()
		defer func() { r.must(r.Close()) }()
		test(r)
	})
}

// onAxis runs a test on a powered unit 1, beside a unit 0 that must stay where it is.
func onAxis(t *testing.T, test func(*rig)) {
	t.Helper()
	onRig(t, sim.Options{}, func(r *rig) {
		r.must(r.PowerOn(r.t.Context(), 1))
		r.commands()
		test(r)
		r.standsAt(0, 4)
	})
}

// connect opens the line as a new process would.
func (r *rig) connect() {
	r.t.Helper()
	if r.driver != nil {
		r.must(r.Close())
	}
	controller, err := Open(r.t.Context(), r.plug(), drive.Options{
		Store: func(device.Model, device.Identity) (device.Ledger, drive.Memory) { return r, r },
	})
	r.must(err)
	r.driver = controller.(*driver)
}

func (r *rig) Recall(axis device.Axis) (device.Values, error) { return maps.Clone(r.kept[axis]), nil }

func (r *rig) Keep(axis device.Axis, values device.Values) error {
	r.kept[axis] = r.kept[axis].With(values)
	return nil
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

// putBack does with the ledger what package connect does.
func (r *rig) putBack() error {
	var open []device.Loan
	for _, loan := range r.owed {
		if now, err := r.Read(r.t.Context(), loan.Axis, loan.Name); err != nil || now == loan.Borrowed {
			open = append(open, loan)
		}
	}
	for _, loan := range open {
		if err := r.Write(r.t.Context(), loan.Axis, device.Values{loan.Name: loan.Borrowed}, device.Values{loan.Name: loan.Original}, nil); err != nil {
			return err
		}
	}
	r.owed = nil
	return nil
}

// elsewhere sends commands as another program would.
func (r *rig) elsewhere(commands ...string) {
	r.t.Helper()
	port := r.sim.Connect()
	for _, text := range commands {
		_, err := io.WriteString(port, telegram(text))
		r.must(err)
	}
	r.must(port.Close())
}

// tap records what the driver sends, and passes the bytes through the rig's cable.
type tap struct {
	io.ReadWriteCloser
	rig    *rig
	in     *io.PipeReader
	toHost *io.PipeWriter
	last   string
	pump   sync.WaitGroup
}

func (r *rig) plug() *tap {
	t := &tap{ReadWriteCloser: r.sim.Connect(), rig: r}
	t.in, t.toHost = io.Pipe()
	t.pump.Go(func() {
		buffer := make([]byte, 256)
		for {
			n, err := t.ReadWriteCloser.Read(buffer)
			if err != nil {
				return
			}
			r.guard.Lock()
			reply, delay := string(buffer[:n]), r.cable.delay
			if r.cable.back != nil {
				reply = r.cable.back(t.last, reply)
			}
			r.guard.Unlock()
			t.pump.Go(func() {
				time.Sleep(delay)
				_, _ = io.WriteString(t.toHost, reply)
			})
		}
	})
	return t
}

func (t *tap) Read(p []byte) (int, error) { return t.in.Read(p) }

func (t *tap) Close() error {
	_ = t.in.Close()
	defer t.pump.Wait()
	return t.ReadWriteCloser.Close()
}

func (t *tap) Write(data []byte) (int, error) {
	t.rig.guard.Lock()
	bytes, c := string(data), t.rig.cable
	if t.last = bytes; len(data) > 3 {
		t.last = bytes[1 : len(data)-2]
		if t.rig.sent = append(t.rig.sent, t.last); c.out != nil {
			bytes = c.out(t.last)
		}
	}
	t.rig.guard.Unlock()
	if c.echo {
		_, _ = t.toHost.Write(data)
	}
	_, err := io.WriteString(t.ReadWriteCloser, bytes)
	return len(data), err
}

func (r *rig) through(c cable) {
	r.guard.Lock()
	defer r.guard.Unlock()
	r.cable = c
}

// commands returns what has been sent since the last call, without the queries and @. B counts as a command.
func (r *rig) commands() string {
	r.guard.Lock()
	defer r.guard.Unlock()
	sent := slices.DeleteFunc(r.sent, func(text string) bool {
		return text[0] == '@' || text[0] == 'I' || len(text) == 1 && !strings.ContainsAny(text, "BGH")
	})
	r.sent = nil
	return strings.Join(sent, " ")
}

func (r *rig) hasSent(want string) {
	r.t.Helper()
	if got := r.commands(); got != want {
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
	if probe := r.sim.Probe(int(axis)); probe.Moving || probe.Crashed || math.Abs(probe.Place-place) > 0.005 {
		r.t.Fatalf("%v: the slide is %+v, want it at rest at %g mm", axis, probe, place)
	}
}

// inBackground runs an action beside the test, and returns what waits for its error.
func inBackground(action func() error) (wait func() error) {
	result := make(chan error, 1)
	go func() { result <- action() }()
	return func() error { return <-result }
}

// killAfter cuts the program off in the middle of an action, and starts a new one.
func (r *rig) killAfter(duration time.Duration, action func() error) {
	r.t.Helper()
	wait := inBackground(action)
	time.Sleep(duration)
	r.must(r.Close())
	r.fails(wait(), "may still be moving")
}
