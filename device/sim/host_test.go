package sim_test

import (
	"io"
	"math"
	"strconv"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/goleak"

	"stagewright/device/sim"
)

const commandTime = 20 * time.Millisecond

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// host is a program on the line to a simulator, inside a synctest bubble.
type host struct {
	*sim.Controller
	t    *testing.T
	line io.ReadWriteCloser

	mu       sync.Mutex
	received strings.Builder
}

func simulate(t *testing.T, model string, o sim.Options, test func(h *host)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) { test(connect(t, newController(t, model, o))) })
}

// ps35 runs a test on a PS 35 that has taken the setup commands.
func ps35(t *testing.T, setup string, test func(h *host)) {
	t.Helper()
	simulate(t, "ps35", sim.Options{Setup: strings.Fields(setup)}, test)
}

func newController(t *testing.T, model string, o sim.Options) *sim.Controller {
	t.Helper()
	c, err := sim.New(model, o)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func connect(t *testing.T, c *sim.Controller) *host {
	h := &host{Controller: c, t: t, line: c.Connect()}
	go func() { _, _ = io.Copy(h, h.line) }()
	t.Cleanup(func() { _ = h.line.Close() })
	return h
}

// Write collects what the controller sends.
func (h *host) Write(p []byte) (int, error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.received.Write(p)
}

// exchange sends bytes and returns all that came back within the given time.
func (h *host) exchange(bytes string, wait time.Duration) string {
	h.t.Helper()
	if _, err := io.WriteString(h.line, bytes); err != nil {
		h.t.Fatal(err)
	}
	time.Sleep(wait)
	synctest.Wait()
	h.mu.Lock()
	defer h.mu.Unlock()
	defer h.received.Reset()
	return h.received.String()
}

func (h *host) wantBytes(sent string, wait time.Duration, want string) {
	h.t.Helper()
	if got := h.exchange(sent, wait); got != want {
		h.t.Errorf("%.40q: got %q, want %q", sent, got, want)
	}
}

func (h *host) want(command, reply string) {
	h.t.Helper()
	h.wantBytes(command+"\r", commandTime, reply+"\r")
}

// do sends each of the space-separated commands and expects OK.
func (h *host) do(commands string) {
	h.t.Helper()
	for command := range strings.FieldsSeq(commands) {
		h.want(command, "OK")
	}
}

func (h *host) wantRefusal(command, code string) {
	h.t.Helper()
	h.wantBytes(command+"\r", commandTime, "")
	if got := h.exchange("?MSG\r", commandTime); !strings.HasPrefix(got, code) {
		h.t.Errorf("%.40q: ?MSG gives %q, want %s", command, got, code)
	}
}

// run sends commands and waits until any finite motion is over.
func (h *host) run(commands string) {
	h.t.Helper()
	h.do(commands)
	time.Sleep(time.Hour)
}

func (h *host) wantSlideAt(axis int, counts float64) {
	h.t.Helper()
	if got := h.Probe(axis).Position; got != counts {
		h.t.Errorf("slide %d is at %v, want %v", axis, got, counts)
	}
}

func (h *host) wantPlace(axis int, place, tolerance float64) {
	h.t.Helper()
	h.wantNear("the slide's place", h.Probe(axis).Place, place, tolerance)
}

func (h *host) wantNear(what string, got, want, tolerance float64) {
	h.t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		h.t.Errorf("%s is %v, want %v ± %v", what, got, want, tolerance)
	}
}

func (h *host) number(query string) float64 {
	h.t.Helper()
	n, err := strconv.Atoi(strings.TrimSpace(h.exchange(query+"\r", commandTime)))
	if err != nil {
		h.t.Fatalf("%s: %v", query, err)
	}
	return float64(n)
}

func (h *host) attach(axis int, s sim.Stage) {
	h.t.Helper()
	if err := h.Attach(axis, s); err != nil {
		h.t.Fatal(err)
	}
}

func (h *host) plant(axis int, faults ...sim.Fault) {
	h.t.Helper()
	if err := h.Plant(axis, faults...); err != nil {
		h.t.Fatal(err)
	}
}

// restart returns a host on a new simulator with this one's state.
func (h *host) restart() *host {
	h.t.Helper()
	state, err := h.State()
	if err != nil {
		h.t.Fatal(err)
	}
	return connect(h.t, newController(h.t, "ps35", sim.Options{State: state}))
}

// wantStopAfter checks to a microsecond when the running motion ends.
func (h *host) wantStopAfter(axis int, d time.Duration) {
	h.t.Helper()
	time.Sleep(d - time.Microsecond)
	if !h.Probe(axis).Moving {
		h.t.Errorf("axis %d stopped before %v", axis, d)
	}
	time.Sleep(2 * time.Microsecond)
	if h.Probe(axis).Moving {
		h.t.Errorf("axis %d still moves after %v", axis, d)
	}
}
