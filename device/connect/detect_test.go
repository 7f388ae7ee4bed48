package connect

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"stagewright/device"
	"stagewright/device/sim"
)

// unit is a simulator in some state.
type unit struct {
	model string
	axes  []int
	setup []string
	told  []string // bytes that an earlier program has sent
}

func (u unit) String() string { return fmt.Sprintf("%s%v%v%q", u.model, u.axes, u.setup, u.told) }

func (u unit) build() *sim.Controller {
	simulator := must(sim.New(u.model, sim.Options{Axes: u.axes, Setup: u.setup}))
	tell(simulator, u.told...)
	return simulator
}

var (
	psAxes    = []int{1, 2, 3}
	sixAxes   = []int{1, 2, 3, 4, 5, 6}
	fullChain = []int{0, 1, 2, 3, 4, 5, 6, 7}
)

// restingUnits covers every dialect, and the buses from one unit to eight.
func restingUnits() []unit {
	units := []unit{
		{model: "sms60", axes: []int{1}, setup: []string{"TERM=0"}},
		{model: "sms60", axes: sixAxes, setup: []string{"TERM=1"}},
		{model: "mx4q", axes: []int{0}},
		{model: "mx4q", axes: []int{7}}, // not listening until it is addressed
		{model: "mx4q", axes: []int{2, 5}},
		{model: "mx4q", axes: fullChain},
		{model: "pwx", axes: []int{0}},
		{model: "pwx", axes: []int{7}, setup: []string{"7SSA1"}}, // without echo
		{model: "pwx", axes: []int{0, 2, 5}, setup: []string{"0F", "5F"}},
		{model: "pwx", axes: fullChain},
	}
	for dialect := range 18 {
		setup := []string{"INIT1", fmt.Sprint("TERM=", dialect%3), fmt.Sprint("COMEND=", dialect/3%3)}
		units = append(units, unit{model: []string{"ps35", "ps30"}[dialect/9], axes: psAxes, setup: setup})
	}
	return units
}

// movingUnits each move their first axis for many seconds.
func movingUnits() []unit {
	units := []unit{
		{model: "sms60", axes: []int{1, 2}, setup: []string{"SET1=400000", "GO1"}},
		{model: "sms60", axes: []int{1, 2}, setup: []string{"VGO1=100"}},
		{model: "sms60", axes: []int{1, 2}, setup: []string{"LVEL1=20", "REF1=2"}},
		{model: "sms60", axes: []int{1, 2}, setup: []string{"TERM=1", "LVEL1=20", "REF1=2"}},
		{model: "mx4q", axes: []int{0, 3}, setup: mx4qMove},
		{model: "pwx", axes: []int{0, 3}, setup: []string{"0MPI", "0A5", "0V1", "0D2000000", "0G"}},
		{model: "pwx", axes: []int{4}, setup: []string{"4SSA1", "4MC", "4A5", "4V1", "4G"}},
	}
	for comend := range 3 {
		units = append(units, unit{model: "ps35", axes: psAxes, setup: []string{"INIT1"}, told: []string{"PSET1=900000\r", "PGO1\r", fmt.Sprintf("COMEND=%d\r", comend)}})
	}
	return units
}

var mx4qMove = []string{"@0", "M1", "A10", "V1000", "T20000", "G"}

func eachUnit(t *testing.T, units []unit, test func(*testing.T, unit)) {
	for _, u := range units {
		t.Run(u.String(), func(t *testing.T) { synctest.Test(t, func(t *testing.T) { test(t, u) }) })
	}
}

// expect checks what was found, and closes it.
func (u unit) expect(t *testing.T, c *Connection, err error, baud int) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	got := fmt.Sprintf("%s %d %d", c.Controller.Model().ID(), c.Controller.Identity().Axes, c.Baud)
	if want := fmt.Sprintf("%s %d %d", u.model, u.axes, baud); got != want {
		t.Errorf("found %s, want %s", got, want)
	}
	if err := c.Close(); err != nil {
		t.Error(err)
	}
}

func TestAllFiveAreListedAndOpenAsSimulators(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var opened []string
		for _, model := range Models() {
			c := must(Open(t.Context(), Options{Port: "sim:" + model.ID(), Home: t.TempDir()}))
			opened = append(opened, c.Controller.Model().ID())
			if err := c.Close(); err != nil {
				t.Error(err)
			}
		}
		if got := strings.Join(opened, " "); got != "ps35 ps30 sms60 mx4q pwx" {
			t.Errorf("got %s", got)
		}
	})
}

func TestEveryUnitIsFoundWithItsAxes(t *testing.T) {
	eachUnit(t, restingUnits(), func(t *testing.T, u unit) {
		var steps []int
		c, err := connectOver(t, plug(u.build(), uart{baud: 9600}), Options{Search: &Search{Progress: func(done, total int) { steps = append(steps, 100*done/total) }}})
		u.expect(t, c, err, 9600)
		if len(steps) < 2 || !slices.IsSorted(steps) || slices.Index(steps, 100) != len(steps)-1 {
			t.Errorf("the progress went %v", steps)
		}
	})
}

func TestAMovingUnitIsFoundAndStopped(t *testing.T) {
	eachUnit(t, movingUnits(), func(t *testing.T, u unit) {
		simulator, start := u.build(), time.Now()
		c, err := connectOver(t, plug(simulator, uart{baud: 9600}), Options{})
		if err != nil {
			t.Fatal(err)
		}
		t.Logf("open after %v", time.Since(start))
		if simulator.Probe(u.axes[0]).Velocity == 0 {
			t.Error("it stands before the stop")
		}
		if err := errors.Join(c.Controller.Stop(t.Context()), c.Close()); err != nil {
			t.Error(err)
		}
		if time.Sleep(2 * time.Second); simulator.Probe(u.axes[0]).Velocity != 0 {
			t.Error("it still moves")
		}
	})
}

func TestEveryRateOfTheManualsIsFound(t *testing.T) {
	for _, u := range restingUnits() {
		for _, baud := range ratesOf(u.model) {
			t.Run(fmt.Sprint(u, baud), func(t *testing.T) {
				synctest.Test(t, func(t *testing.T) {
					c, err := connectOver(t, plug(u.build(), uart{baud: float64(baud)}), Options{})
					u.expect(t, c, err, baud)
				})
			})
		}
	}
}

func ratesOf(model string) []int {
	switch model {
	case "ps35", "ps30":
		return []int{9600, 19200, 38400, 57600, 115200}
	case "sms60":
		return []int{1200, 2400, 4800, 7200, 9600, 19200}
	}
	return []int{9600}
}

func TestAGivenRateOrModelIsTheOnlyOneTried(t *testing.T) {
	eachUnit(t, []unit{{model: "ps35", axes: psAxes}, {model: "sms60", axes: []int{1}}}, func(t *testing.T, u unit) {
		for _, o := range []Options{{Baud: 9600}, {Model: u.model}} {
			port := plug(u.build(), uart{baud: 19200})
			if _, err := connectOver(t, port, o); !errors.Is(err, device.ErrLine) || port.hostBaud.Load() != 9600 {
				t.Errorf("%+v: got %v at %d baud", o, err, port.hostBaud.Load())
			}
			if o.Model != "" && strings.Contains(strings.Join(port.sent, ""), spoiler) {
				t.Errorf("with the model given, it was sent %q", port.sent)
			}
		}
	})
}

// lossy is a PS that misses the line after each one that it didn't understand.
type lossy struct {
	io.ReadWriteCloser
	end, line string
	garbled   bool
}

func (l *lossy) Write(p []byte) (int, error) {
	for _, b := range p {
		if l.line += string([]byte{b}); !strings.HasSuffix(l.line, l.end) {
			continue
		}
		command := strings.TrimSpace(l.line)
		if !l.garbled {
			must(io.WriteString(l.ReadWriteCloser, l.line))
		}
		known := slices.Contains([]string{"?BAUDRATE", "?COMEND", "?TERM", "?MSG", "?VERSION", "?SERNUM", "?ASTAT"}, command)
		l.line, l.garbled = "", !known
	}
	return len(p), nil
}

func TestAPSThatLosesTheQueryAfterAGarbledLineIsFound(t *testing.T) {
	for comend, end := range []string{"\r", "\r\n", "\n"} {
		for _, baud := range ratesOf("ps35") {
			synctest.Test(t, func(t *testing.T) {
				u := unit{model: "ps35", axes: psAxes, setup: []string{fmt.Sprint("COMEND=", comend)}}
				port := plug(u.build(), uart{baud: float64(baud)})
				port.ReadWriteCloser = &lossy{ReadWriteCloser: port.ReadWriteCloser, end: end}
				c, err := connectOver(t, port, Options{})
				u.expect(t, c, err, baud)
			})
		}
	}
}

// network is a line without a rate, on which each write arrives late.
type network struct {
	io.ReadWriteCloser
	delay time.Duration
}

func (n network) Write(p []byte) (int, error) {
	text := string(p)
	time.AfterFunc(n.delay, func() { _, _ = io.WriteString(n.ReadWriteCloser, text) })
	return len(p), nil
}

func TestEveryUnitIsFoundBehindADeviceServer(t *testing.T) {
	eachUnit(t, restingUnits(), func(t *testing.T, u unit) {
		c, err := connectOver(t, network{u.build().Connect(), 30 * time.Millisecond}, Options{})
		u.expect(t, c, err, 0)
	})
}

func TestAddressesShortenTheSearchUnlessTheyAreMissing(t *testing.T) {
	eachUnit(t, []unit{{model: "mx4q", axes: []int{0, 2, 5}}, {model: "pwx", axes: []int{0, 2, 5}}, {model: "sms60", axes: []int{1, 2}}}, func(t *testing.T, u unit) {
		for _, model := range []string{"", u.model} {
			c, err := connectOver(t, plug(u.build(), uart{}), Options{Model: model, Search: &Search{Addresses: []device.Axis{3}}})
			u.expect(t, c, err, 9600)
			narrowed := u
			if u.model != "sms60" {
				narrowed.axes = []int{2}
			}
			c, err = connectOver(t, plug(u.build(), uart{}), Options{Model: model, Search: &Search{Addresses: []device.Axis{2}}})
			narrowed.expect(t, c, err, 9600)
		}
	})
}

// stranger returns a serial port to something that is no controller.
func stranger(behave func(far net.Conn)) *cable {
	near, far := net.Pipe()
	go behave(far)
	return &cable{ReadWriteCloser: near}
}

func silence(far net.Conn) { _, _ = io.Copy(io.Discard, far) }

func TestAPortWithoutAControllerFailsInFiveSeconds(t *testing.T) {
	for _, c := range []struct {
		behave func(net.Conn)
		want   string
	}{
		{silence, "no controller answers at 9600, 19200, 115200, 57600, 38400, 4800, 7200, 2400, 1200 baud; check its power, the cable"},
		{func(far net.Conn) { _, _ = io.Copy(far, far) }, "bytes come back, but no known controller answers"},
		{func(far net.Conn) { _ = far.Close() }, "the port has gone away"},
		{func(far net.Conn) {
			go silence(far)
			for err := error(nil); err == nil; time.Sleep(time.Millisecond) {
				_, err = io.WriteString(far, "+23.51 g\r\n")
			}
		}, "bytes come back, but no known controller answers"},
	} {
		synctest.Test(t, func(t *testing.T) {
			start := time.Now()
			_, err := connectOver(t, stranger(c.behave), Options{})
			t.Logf("failed after %v", time.Since(start))
			if !errors.Is(err, device.ErrLine) || !strings.Contains(err.Error(), c.want) || time.Since(start) > 4800*time.Millisecond {
				t.Errorf("after %v: got %v, want %q", time.Since(start), err, c.want)
			}
			time.Sleep(time.Second)
		})
	}
}

func TestCancelEndsTheSearchAtOnceAndLeavesNoLineOpen(t *testing.T) {
	for after := time.Millisecond; after < 4*time.Second; after += 23 * time.Millisecond {
		synctest.Test(t, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), after)
			defer cancel()
			port, start := stranger(silence), time.Now()
			err := new(Connection).identify(ctx, port, nil, Options{})
			if last := port.sent[len(port.sent)-1]; !errors.Is(err, context.DeadlineExceeded) || time.Since(start) != after || !strings.HasSuffix(last, "\r") {
				t.Errorf("cancelled after %v: got %v after %v, and %q was sent last", after, err, time.Since(start), last)
			}
		})
	}
}
