package ps3x

import (
	"errors"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"stagewright/device"
	"stagewright/internal/fault"
)

type arguments = map[string]float64

func (r *rig) do(axis device.Axis, id string, given arguments) (device.Performance, error) {
	return r.Perform(r.t.Context(), axis, id, given, nil)
}

func (r *rig) does(axis device.Axis, id string, given arguments) device.Performance {
	r.t.Helper()
	result, err := r.do(axis, id, given)
	r.must(err)
	return result
}

func (r *rig) refuses(axis device.Axis, id string, given arguments, words ...string) error {
	r.t.Helper()
	_, err := r.do(axis, id, given)
	r.fails(err, words...)
	return err
}

func (r *rig) begins(axis device.Axis, id string, given arguments) (wait func() error) {
	return inBackground(func() error { _, err := r.do(axis, id, given); return err })
}

func (r *rig) inspects(axis int, name, want string) {
	r.t.Helper()
	if got, err := r.sim.Inspect(axis, name); err != nil || strings.TrimSpace(got) != want {
		r.t.Errorf("%s is %q (%v), want %q", name, got, err, want)
	}
}

func (r *rig) inStates(want string) {
	r.t.Helper()
	if got, err := r.Send(r.t.Context(), "?ASTAT"); err != nil || got != want {
		r.t.Errorf("the states are %q (%v), want %q", got, err, want)
	}
}

func measured(result device.Performance) map[string]float64 {
	amounts := map[string]float64{}
	for _, m := range result.Measured {
		amounts[m.Name] = m.Amount
	}
	return amounts
}

func TestVelocityModeRunsUntilItIsStopped(t *testing.T) {
	inEveryDialect(t, []string{"INIT1", "VVEL1=77"}, func(r *rig, _, _ device.Raw) {
		wait := r.begins(1, "velocity", arguments{"speed": 2 * mm})
		time.Sleep(5 * time.Second)
		r.holds(1, device.Values{"VVEL": 335544}) // 20000 counts/s · 256 µs · 65536
		if speed := r.sim.Probe(1).Velocity; math.Abs(speed-2*mm) > 1 {
			r.t.Errorf("it runs at %g counts/s", speed)
		}
		r.must(r.Stop(r.t.Context()))
		if err := wait(); !errors.Is(err, device.ErrStopped) || r.sim.Probe(1).Moving {
			r.t.Errorf("got %v and %+v", err, r.sim.Probe(1))
		}
		r.holds(1, device.Values{"VVEL": 77})
	})
}

func TestVelocityModeKeepsToItsLimits(t *testing.T) {
	onRig(t, "ps35", []string{"INIT1", "PVEL1=335544", "SLMAX1=10000", "LMK1=10", "TERM=0"}, func(r *rig) {
		for speed, words := range map[float64]string{0: "other than 0", -2.01 * mm: "raise PVEL"} {
			if err := r.refuses(1, "velocity", arguments{"speed": speed}, words); !fault.IsInput(err) {
				r.t.Errorf("%v is no input error", err)
			}
		}
		_ = r.refuses(2, "velocity", arguments{"speed": 100}, "motor is off")
		if sent := r.commands(); len(sent) > 0 {
			r.t.Errorf("sent %v", sent)
		}
		r.losing(func(line string) bool { return line == "VGO1" })
		_ = r.refuses(1, "velocity", arguments{"speed": mm}, "did not set off")
		r.losing(nil)
		_ = r.refuses(1, "velocity", arguments{"speed": mm}, "software limit")
	})
}

func TestMovesAndJogsWorkWithTheSCurve(t *testing.T) {
	onRig(t, "ps35", []string{"INIT1", "PMOD1=1"}, func(r *rig) {
		var letters string
		r.must(r.MoveTo(r.t.Context(), 1, 20*mm, func(now device.Progress) { letters += now.Code }))
		if !strings.HasPrefix(letters, "S") {
			r.t.Errorf("went through %q", letters)
		}
		r.holds(1, device.Values{"CNT": 20 * mm})
		held := make(chan struct{})
		time.AfterFunc(4*time.Second, func() { close(held) })
		r.must(r.Jog(r.t.Context(), 1, device.Jog{Speed: mm, Held: held}, nil))
		if way := r.sim.Probe(1).Position - slideStart - 20*mm; way < 2*mm {
			r.t.Errorf("the jog went %g counts", way)
		}
		r.holds(1, device.Values{"PMOD": 1})
	})
}

var joystickOnTwoAxes = []string{"INIT1", "INIT2", "JPLAX=1", "JPLAY=2", "JPLAZ=0", "JVEL1=100000", "JOYACC1=1000"}

func TestStopEndsJoystickMode(t *testing.T) {
	inEveryDialect(t, joystickOnTwoAxes, func(r *rig, _, _ device.Raw) {
		r.does(device.Global, "joystick", nil)
		r.must(r.sim.SetInput(0, "joystick-x", 1))
		time.Sleep(time.Second)
		if r.inStates("JJI"); r.sim.Probe(1).Velocity <= 0 {
			r.t.Error("the axis doesn't follow the stick")
		}
		r.must(r.Stop(r.t.Context()))
		time.Sleep(time.Second)
		if r.inStates("RRI"); r.sim.Probe(1).Velocity != 0 || !slices.Contains(r.commands(), "JOYOFF") {
			r.t.Errorf("after %v: %+v", r.commands(), r.sim.Probe(1))
		}
	})
}

func TestStopEndsWhatAnotherProgramStarted(t *testing.T) {
	onRig(t, "ps30", append([]string{"INIT3", "VGO3", "SAEXEC1"}, append(joystickOnTwoAxes, "JOYON")...), func(r *rig) {
		r.must(r.Stop(r.t.Context()))
		time.Sleep(2 * time.Second)
		r.inStates("RRR")
		r.inspects(0, "program-running", "0")
		if !slices.Contains(r.commands(), "JOYOFF") {
			r.t.Errorf("sent %v", r.commands())
		}
	})
}

func TestNoModeOutlivesAStopThatComesWhileItStarts(t *testing.T) {
	for delay := 10 * time.Millisecond; delay < 500*time.Millisecond; delay += 30 * time.Millisecond {
		for _, start := range []func(*rig) error{
			func(r *rig) error { _, err := r.do(device.Global, "joystick", nil); return err },
			func(r *rig) error { return r.StartProgram(r.t.Context()) },
		} {
			onRig(t, "ps35", joystickOnTwoAxes, func(r *rig) {
				wait := inBackground(func() error { return start(r) })
				time.Sleep(delay)
				r.must(r.Stop(r.t.Context()))
				if err := wait(); err != nil && !errors.Is(err, device.ErrStopped) {
					r.t.Errorf("after %v: %v", delay, err)
				}
				r.inStates("RRI")
				r.inspects(0, "program-running", "0")
			})
		}
	}
}

func TestAPlainStopBrakesBeforeAnythingElse(t *testing.T) {
	onRig(t, "ps30", []string{"INIT1", "TERM=2"}, func(r *rig) {
		before := len(r.sent)
		r.must(r.Stop(r.t.Context()))
		if got := r.sent[before:]; !slices.Equal(got[:5], []string{"STOP1", "STOP2", "STOP3", "SAEXEC0", "?ASTAT"}) || len(r.commands()) != 4 {
			r.t.Errorf("sent %v", got)
		}
	})
}

func TestStopCatchesAnAxisThatTheProgramStartsAtTheLastMoment(t *testing.T) {
	onRig(t, "ps35", []string{"INIT1", "SAEXEC1"}, func(r *rig) {
		program := r.sim.Connect()
		defer func() { r.must(program.Close()) }()
		r.losing(func(line string) bool {
			if line == "STOP3" { // in its place, the program's command
				_, err := program.Write([]byte("VGO1\r\n"))
				r.must(err)
			}
			return line == "STOP3"
		})
		r.must(r.Stop(r.t.Context()))
		time.Sleep(2 * time.Second)
		if got := r.commands(); r.sim.Probe(1).Moving || got[len(got)-1] != "STOP1" {
			r.t.Errorf("after %v: %+v", got, r.sim.Probe(1))
		}
	})
}

func TestJoystickNeedsAPoweredAxis(t *testing.T) {
	onRig(t, "ps35", []string{"JPLAX=0", "JPLAY=0", "JPLAZ=0"}, func(r *rig) {
		_ = r.refuses(device.Global, "joystick", nil, "no axis is assigned")
		r.must(r.write(device.Global, device.Values{"JPLAY": 2}))
		_ = r.refuses(device.Global, "joystick", nil, "axis 2", "Power it on")
	})
}

func TestCentringProposesWhatAStickAtRestReads(t *testing.T) {
	onRig(t, "ps35", nil, func(r *rig) {
		_ = r.refuses(device.Global, "joystick-centre", nil, "none of these inputs")
		_ = r.refuses(device.Global, "joystick-centre", arguments{"x": 9}, "no input 9")
		r.must(errors.Join(r.sim.SetInput(0, "input1", 2.4), r.sim.SetInput(0, "input7", 2.6), r.sim.SetInput(0, "input3", 4.9)))
		result := r.does(device.Global, "joystick-centre", arguments{"y": 7})
		if want := (device.Values{"JZEROX": 491, "JZEROY": 532}); !maps.Equal(result.Proposed[device.Global], want) || len(r.commands()) > 0 {
			r.t.Errorf("got %+v after %v", result, r.commands())
		}
	})
}

func TestErrorMemoryIsReadOnceAndNothingReadIsLost(t *testing.T) {
	inEveryDialect(t, nil, func(r *rig, _, _ device.Raw) {
		enter := func() { r.must(errors.Join(r.sim.SetInput(0, "error", 1211), r.sim.SetInput(0, "error", 17))) }
		reads := func(words string) {
			if got := r.does(device.Global, "errors", nil).Sentences[0]; !strings.Contains(got, words) {
				r.t.Errorf("got %q, want %q", got, words)
			}
		}
		enter()
		reads("1211, 0017")
		reads("empty")
		enter()
		asked := 0
		r.losing(func(line string) bool {
			if line == "?ERR" {
				asked++
			}
			return line == "?ERR" && asked == 2
		})
		_ = r.refuses(device.Global, "errors", nil, "gave 1211", "no reply")
		r.does(device.Global, "clear-errors", nil)
		reads("empty")
	})
}

func TestResetsSwitchTheMotorsOffAndKeepTheSettings(t *testing.T) {
	for id, command := range map[string]string{"restart": "RESETMB", "reset-output-stage": "RESETAC"} {
		inEveryDialect(t, []string{"INIT1", "PVEL1=4711", "VGO1"}, func(r *rig, _, _ device.Raw) {
			_ = r.refuses(device.Global, id, nil, "Wait until it stands")
			r.must(r.halt(r.t.Context(), 1, nil))
			result := r.does(device.Global, id, nil)
			if sent := r.commands(); !slices.Equal(sent[len(sent)-2:], []string{"MOFF1", command}) || result.Restarted != (id == "restart") || result.Baud != 0 {
				r.t.Errorf("got %+v after %v", result, sent)
			}
			r.inStates("III")
			r.holds(1, device.Values{"PVEL": 4711})
		})
	}
}

func TestRestartWaitsForASlowController(t *testing.T) {
	onRig(t, "ps35", nil, func(r *rig) {
		var deafUntil time.Time
		r.losing(func(line string) bool {
			deaf := time.Now().Before(deafUntil)
			if line == "RESETMB" {
				deafUntil = time.Now().Add(9 * time.Second)
			}
			return deaf
		})
		wait := r.begins(device.Global, "restart", nil)
		time.Sleep(time.Second)
		_, err := r.Status(r.t.Context(), 1)
		r.must(errors.Join(err, wait()))
	})
}

func TestANewBaudRateIsToldWhicheverWayItComes(t *testing.T) {
	onRig(t, "ps35", nil, func(r *rig) {
		_ = r.refuses(device.Global, "baud", arguments{"rate": 4800}, "does not take")
		if result := r.does(device.Global, "baud", arguments{"rate": 115200}); !result.Restarted || result.Baud != 115200 {
			r.t.Errorf("got %+v", result)
		}
		r.inspects(0, "baud", "115200")
	})
	onRig(t, "ps30", nil, func(r *rig) {
		r.must(r.write(device.Global, device.Values{"BAUDRATE": 19200}))
		if result := r.does(device.Global, "restart", nil); result.Baud != 19200 {
			r.t.Errorf("got %+v", result)
		}
	})
}

func TestDecayAndBlankingAreTheBitsOfSection75(t *testing.T) {
	inEveryDialect(t, nil, func(r *rig, _, _ device.Raw) {
		r.does(2, "blanking", arguments{"time": 1})
		for _, c := range []struct{ word, bits string }{{"slow", "1101"}, {"mixed-b", "0101"}, {"mixed-a", "1001"}, {"fast", "0001"}} {
			offered := r.model.Functions()
			choices := offered[slices.IndexFunc(offered, func(f device.Function) bool { return f.ID == "decay" })].Arguments[0].Choices
			r.does(2, "decay", arguments{"decay": float64(choices[slices.IndexFunc(choices, func(x device.Choice) bool { return x.Word == c.word })].Value)})
			r.inspects(2, "output-stage-pins", c.bits)
		}
		r.does(2, "blanking", arguments{"time": 0})
		r.inspects(2, "output-stage-pins", "0000")
		r.must(r.PowerOn(r.t.Context(), 2))
		_ = r.refuses(2, "decay", nil, "power it off first")
	})
}

func TestCounterAndReadings(t *testing.T) {
	onRig(t, "ps35", []string{"INIT1"}, func(r *rig) {
		homing, err := r.Reference(r.t.Context(), 1, measureToNegative, nil)
		r.must(err)
		if got := measured(r.does(1, "readings", nil)); got["MXSTROKE"] != float64(homing.Travel) || len(got) != 3 {
			r.t.Errorf("got %v, with a travel of %d", got, homing.Travel)
		}
		place := r.sim.Probe(1).Position
		r.does(1, "set-position", arguments{"position": -5000})
		r.does(1, "set-display", arguments{"position": 10000})
		if r.holds(1, device.Values{"CNT": -5000, "DISPCNT": 10000}); r.sim.Probe(1).Position != place {
			r.t.Error("it moved")
		}
		_ = r.refuses(1, "set-position", arguments{"position": 1 << 31}, "out of range")
		_ = r.refuses(1, "follow-up", arguments{"to": 0}, "no function")
		_ = r.refuses(4, "readings", nil, "no axis 4")
		if got := r.does(device.Global, "versions", nil); len(got.Sentences) != 3 {
			r.t.Errorf("got %v", got)
		}
	})
}
