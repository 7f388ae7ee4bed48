package ps3x

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"stagewright/device"
	"stagewright/device/sim"
)

// The simulated steppers have 10000 counts to the millimetre, and start 4 mm from the negative switch.
const (
	mm         = 10_000
	slideStart = 4 * mm
)

// rig is the driver on a simulator that is as slow and as unforgiving as the manual allows.
type rig struct {
	*driver
	t   *testing.T
	sim *sim.Controller

	guard sync.Mutex
	sent  []string
	lose  func(line string) bool // which lines never reach the simulator
}

// onRig runs a test in simulated time.
func onRig(t *testing.T, model string, setup []string, test func(*rig)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		simulator, err := sim.New(model, sim.Options{Setup: setup, CommandTime: 40 * time.Millisecond, LoseUnpaced: true})
		if err != nil {
			t.Fatal(err)
		}
		r := &rig{t: t, sim: simulator}
		controller, err := Open(t.Context(), tap{simulator.Connect(), r}, Options{})
		r.must(err)
		r.driver = controller.(*driver)
		defer func() { r.must(r.Close()) }()
		test(r)
	})
}

// inEveryDialect runs a test for both models in every TERM and COMEND.
func inEveryDialect(t *testing.T, setup []string, test func(r *rig, term, comend device.Raw)) {
	for _, model := range []string{"ps35", "ps30"} {
		for term := range device.Raw(3) {
			for comend := range device.Raw(3) {
				dialect := []string{fmt.Sprint("TERM=", term), fmt.Sprint("COMEND=", comend)}
				t.Run(model+","+strings.Join(dialect, ","), func(t *testing.T) {
					onRig(t, model, slices.Concat(setup, dialect), func(r *rig) { test(r, term, comend) })
				})
			}
		}
	}
}

// tap records what the driver sends, and can lose it.
type tap struct {
	io.ReadWriteCloser
	rig *rig
}

func (t tap) Write(data []byte) (int, error) {
	line := strings.TrimSpace(string(data))
	t.rig.guard.Lock()
	t.rig.sent = append(t.rig.sent, line)
	lost := t.rig.lose != nil && t.rig.lose(line)
	t.rig.guard.Unlock()
	if lost {
		return len(data), nil
	}
	return t.ReadWriteCloser.Write(data)
}

func (r *rig) losing(lose func(line string) bool) {
	r.guard.Lock()
	defer r.guard.Unlock()
	r.lose = lose
}

// commands returns what has been sent, without the queries.
func (r *rig) commands() []string {
	r.guard.Lock()
	defer r.guard.Unlock()
	return slices.DeleteFunc(slices.Clone(r.sent), func(line string) bool { return line[0] == '?' })
}

func (r *rig) must(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

func (r *rig) fails(err error, words ...string) {
	r.t.Helper()
	for _, word := range words {
		if err == nil || !strings.Contains(err.Error(), word) {
			r.t.Fatalf("got the error %v, want one with %q", err, word)
		}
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

func (r *rig) write(axis device.Axis, changes device.Values) error {
	return r.Write(r.t.Context(), axis, nil, changes, nil)
}

// inBackground runs an action beside the test, and returns what waits for its error.
func inBackground(action func() error) (wait func() error) {
	result := make(chan error, 1)
	go func() { result <- action() }()
	return func() error { return <-result }
}
