package mx4q

import (
	"errors"
	"math"
	"strings"
	"testing"
	"time"

	"stagewright/device"
	"stagewright/device/sim"
	"stagewright/internal/fault"
)

type with = map[string]float64

func (r *rig) try(id string, arguments with) error {
	_, err := r.Perform(r.t.Context(), 1, id, arguments, nil)
	return err
}

func (r *rig) do(id string, arguments with) device.Performance {
	r.t.Helper()
	p, err := r.Perform(r.t.Context(), 1, id, arguments, nil)
	r.must(err)
	return p
}

func (r *rig) drive(name string, amounts ...float64) {
	r.t.Helper()
	for _, amount := range amounts {
		r.must(r.sim.SetInput(1, name, amount))
	}
}

func (r *rig) says(text, words string) {
	r.t.Helper()
	if !strings.Contains(text, words) {
		r.t.Errorf("got %q, want %q in it", text, words)
	}
}

func (r *rig) about(what string, got, want, slack float64) {
	r.t.Helper()
	if math.Abs(got-want) > slack {
		r.t.Errorf("%s is %g, want %g", what, got, want)
	}
}

// speed measures the slide for a second, in counts/s.
func (r *rig) speed() float64 {
	from := r.sim.Probe(1).Position
	time.Sleep(time.Second)
	return r.sim.Probe(1).Position - from
}

// staysPut checks that the axis is in M1, and that neither the Go input nor the handwheel sets it off.
func (r *rig) staysPut() {
	r.t.Helper()
	place := r.sim.Probe(1).Place
	r.drive("go", 1, 0)
	r.drive("handwheel", 2000)
	time.Sleep(time.Second)
	r.standsAt(1, place)
	if flags, _ := r.Read(r.t.Context(), 1, "F"); flags&0x700 != 0 || !r.sim.Probe(1).Powered {
		r.t.Errorf("F is %04X, and the slide %+v", flags, r.sim.Probe(1))
	}
}

// endlessStage mounts a rotary stage whose count is near the counter's end.
func (r *rig) endlessStage(count float64) {
	r.must(r.sim.Attach(1, sim.Stage{Rotary: true, PerTurn: 2}))
	r.must(r.PowerOn(r.t.Context(), 1))
	r.must(r.home(0))
	r.do("set-counter", with{"position": count})
}

func TestVelocityModeRunsPastTheCountersEnd(t *testing.T) {
	for sign, sent := range map[float64]string{1: "V2A63 M2 V2A63 G", -1: "V2A63 M2 V-2A63 G"} {
		onAxis(t, func(r *rig) {
			r.endlessStage(sign * 8_330_000)
			r.commands()
			wait := inBackground(func() error { return r.try("velocity", with{"speed": sign * 41_393}) }) // 2A.63 hex counts a cycle
			time.Sleep(time.Second)
			r.hasSent(sent)
			r.about("the speed", r.speed(), sign*41_393, 10)
			r.says(r.now(1).Sentence, "velocity mode")
			r.elsewhere("@1", "V0", "G")
			if err := wait(); !errors.Is(err, device.ErrStopped) || r.now(1).Referenced {
				r.t.Errorf("got %v and %+v", err, r.now(1))
			}
			r.staysPut()
			r.owesNothing()
		})
	}
}

func TestVelocityModeEndsAtLimitsAndFaults(t *testing.T) {
	for words, prepare := range map[string]func(*rig){
		"software limit":        func(r *rig) { r.write(1, device.Values{"L": -6000, "U": 1, "SWLIEN": 1}) },
		"negative limit switch": func(*rig) {},
		"Stop input":            func(r *rig) { time.AfterFunc(time.Second, func() { r.drive("stop", 1) }) },
		"torque was removed": func(r *rig) {
			r.must(r.MoveTo(r.t.Context(), 1, 50*mm, nil))
			r.must(r.sim.Plant(1, sim.DeadEncoder))
		},
	} {
		onAxis(t, func(r *rig) {
			prepare(r)
			r.fails(r.try("velocity", with{"speed": -4000}), words)
			if now := r.now(1); words == "software limit" && (now.Position < -6000 || now.Position > -4000) {
				r.t.Errorf("got %+v", now)
			}
			r.holds(1, factory)
			if flags, _ := r.Read(r.t.Context(), 1, "F"); flags&0x600 != 0 || r.sim.Probe(1).Moving {
				r.t.Errorf("%s: F is %04X", words, flags)
			}
		})
	}
}

func TestJumpsLoseNoCountAtTheCountersEnd(t *testing.T) {
	onAxis(t, func(r *rig) {
		r.endlessStage(8_380_000)
		from := r.sim.Probe(1).Position
		p := r.do("jump", with{"by": 5000, "times": 4})
		r.about("the way", r.sim.Probe(1).Position-from, 20_000, 2)
		r.about("the position", p.Measured[0].Amount, 8_400_000-8_388_608, 2)
		r.says(p.Sentences[0], "no longer referenced")
		r.staysPut()
	})
}

func TestAJumpDoesNotTakeUpAnInterruptedMove(t *testing.T) {
	onAxis(t, func(r *rig) {
		r.elsewhere("@1", "T20000", "G")
		time.Sleep(time.Second)
		r.must(r.Stop(r.t.Context()))
		from := r.sim.Probe(1).Place
		r.do("jump", with{"by": -mm})
		r.standsAt(1, from-1)
		r.write(1, device.Values{"U": device.Raw(r.now(1).Position) + 2500, "SWLIEN": 1})
		r.fails(r.try("endless", with{"by": mm}), "software limits")
		r.standsAt(1, from)
	})
}

func TestALostAcknowledgementRepeatsNoJumpShiftOrReset(t *testing.T) {
	onAxis(t, func(r *rig) {
		r.through(cable{echo: true, back: func(text, reply string) string {
			if text == "G" || text[0] == 'Z' || text[0] == '_' {
				return ""
			}
			return reply
		}})
		r.do("jump", with{"by": mm})
		r.do("shift-scale", with{"by": -0x600})
		r.about("the position", float64(r.now(1).Position), mm-0x600, 3)
		r.do("restart", nil)
		r.standsAt(1, 5)
		r.through(cable{out: func(text string) string {
			if text[0] == 'Z' || text[0] == '_' {
				return ""
			}
			return telegram(text)
		}})
		r.fails(r.try("shift-scale", with{"by": 500}), "not confirmed")
		r.fails(r.try("factory-reset", nil), "no sign")
	})
}

func TestPulsesAtGoJump(t *testing.T) {
	for early, place := range map[float64]float64{1: 5, 3: 7} {
		onAxis(t, func(r *rig) {
			r.do("jump-mode", with{"by": mm, "early": early})
			for range 3 {
				r.drive("go", 1, 0)
				time.Sleep(20 * time.Millisecond)
			}
			time.Sleep(time.Second)
			r.standsAt(1, place)
		})
	}
}

func TestTriggerAndCapture(t *testing.T) {
	onAxis(t, func(r *rig) {
		pin := func() string { pins, _ := r.sim.Inspect(1, "outputs"); return pins[2:3] }
		r.do("trigger", with{"at": 0x11F})
		r.says(pin(), "0")
		r.must(r.MoveTo(r.t.Context(), 1, mm, nil))
		r.says(pin(), "1")
		r.do("trigger", nil)
		r.says(pin(), "0")
		r.about("the point", r.do("trigger-off", nil).Measured[0].Amount, 0x11F, 0)
		r.hasSent("B11F T7D0 G B* B")

		r.says(r.do("capture", nil).Sentences[0], "Nothing")
		r.must(r.MoveTo(r.t.Context(), 1, -mm, nil))
		r.drive("capture", 1, 0)
		r.must(r.MoveTo(r.t.Context(), 1, 0, nil))
		r.says(r.now(1).Sentence, "captured")
		r.about("the capture", r.do("capture", nil).Measured[0].Amount, -mm, 2)
	})
}

func TestTheTriggerChangesTheSpeed(t *testing.T) {
	onAxis(t, func(r *rig) {
		wait := inBackground(func() error { return r.try("trigger-move", with{"to": 20 * mm, "at": 15 * mm, "speed": 2000}) })
		time.Sleep(500 * time.Millisecond)
		r.about("the first speed", r.speed(), 15_625, 20)
		time.Sleep(time.Second)
		r.about("the second speed", r.speed(), 2000, 20)
		r.must(wait())
		r.standsAt(1, 24)
		r.owesNothing()
	})
}

func TestTheScaleShiftsWithoutAMotion(t *testing.T) {
	onAxis(t, func(r *rig) {
		r.write(1, device.Values{"FIXPOS": 1, "AXEQ": 1})
		r.do("set-counter", with{"position": 0x200})
		r.commands()
		r.do("shift-scale", with{"by": -0x600}) // the example of the manual
		r.hasSent("F-88 Z-600 T-400 F+88")
		r.holds(1, device.Values{"P": -0x400, "FIXPOS": 1, "AXEQ": 1})
		r.staysPut()
		r.must(r.PowerOff(r.t.Context(), 1))
		for _, position := range []device.Raw{8_000_000, -8_000_000} {
			r.do("set-counter", with{"position": float64(position)})
			r.holds(1, device.Values{"P": position})
		}
		if r.standsAt(1, 4); r.now(1).Referenced {
			r.t.Error("a shift has referenced the axis")
		}
	})
}

func TestTryingASwitchFindsSwappedOnes(t *testing.T) {
	for _, side := range []float64{-1, 1} {
		onAxis(t, func(r *rig) {
			r.write(1, device.Values{"L": -10, "U": 10, "SWLIEN": 1})
			arguments := with{"side": side, "within": 100 * mm}
			r.about("the switch", r.do("try-switch", arguments).Measured[0].Amount, (46+50*side)*mm, 60)
			r.must(r.sim.Plant(1, sim.SwappedSwitches))
			r.fails(r.try("try-switch", arguments), "exchange the limit switches")
			if r.standsAt(1, 4); r.now(1).State != device.Ready {
				r.t.Errorf("got %+v", r.now(1))
			}
			r.fails(r.try("try-switch", with{"side": side, "within": mm}), "met no limit switch")
			r.owesNothing()
			r.holds(1, device.Values{"SWLIEN": 1})
		})
	}
}

func TestTryingASwitchWithABadEncoderRemovesTheTorque(t *testing.T) {
	for _, planted := range []sim.Fault{sim.DeadEncoder, sim.ReversedEncoder} {
		onAxis(t, func(r *rig) {
			r.must(r.MoveTo(r.t.Context(), 1, -7800, nil))
			time.Sleep(time.Minute) // until it has stopped hunting
			r.must(r.sim.Plant(1, planted))
			if r.fails(r.try("try-switch", with{"within": mm}), "torque was removed"); r.sim.Probe(1).Powered {
				r.t.Errorf("%s: it still has torque", planted)
			}
		})
	}
}

func TestResetsAndErrorsInWords(t *testing.T) {
	onAxis(t, func(r *rig) {
		words := func(id string) string { return strings.Join(r.do(id, nil).Sentences, " ") }
		r.write(1, device.Values{"V": 500})
		r.elsewhere("@1", "A0")
		r.drive("stop", 1)
		r.says(words("errors"), "The Stop input is active. An earlier command was refused. The motor has torque.")
		r.drive("stop", 0)
		r.says(words("errors"), "There is no error.")
		if !r.do("restart", nil).Restarted {
			r.t.Error("no restart is reported")
		}
		r.holds(1, device.Values{"V": 500})
		r.says(words("errors"), "restarted, and its position with it. The motor is off.")
		r.says(words("factory-reset"), "MD4Q of the type EK or DKK")
		r.holds(1, factory)
		r.says(r.now(1).Sentence, "lost its settings")
	})
}

func TestFunctionsRefuseBadArgumentsAndPowerNothing(t *testing.T) {
	onAxis(t, func(r *rig) {
		for id, all := range map[string][]with{
			"velocity":     {{"speed": 0}, {"speed": 3e5}, nil},
			"jump":         {{"by": 0}, {"by": 1 << 23}, {"by": 1, "times": 0}, {"by": 1, "pause": -1}},
			"handwheel":    {nil, {"factor": 0}, {"factor": 12_800}},
			"trigger":      {{"at": 1 << 23}},
			"trigger-move": {{"to": 1000, "at": 2000, "speed": 500}, {"to": 2000, "at": 1000, "speed": 10}},
			"set-counter":  {{"position": 1<<23 - 1}},
			"try-switch":   {{"within": -5}},
		} {
			for _, arguments := range all {
				if err := r.try(id, arguments); !fault.IsInput(err) {
					r.t.Errorf("%s %v: got %v", id, arguments, err)
				}
			}
		}
		r.must(r.PowerOff(r.t.Context(), 1))
		for id, arguments := range everyMotion {
			r.fails(r.try(id, arguments), "motor is off")
		}
		r.fails(r.try("jump-mode", with{"by": 5}), "motor is off")
		r.fails(r.try("handwheel", with{"factor": 5}), "motor is off")
		r.hasSent("M0")
	})
}

func TestSignals(t *testing.T) {
	onAxis(t, func(r *rig) {
		ctx := r.t.Context()
		for name, amount := range (with{"uin1": 2.5, "uin2": 5, "p1": 1, "p2": 2, "p3": 3, "stage-type": 4, "home": 1, "stop": 1, "s7": 1}) {
			r.drive(name, amount)
		}
		r.elsewhere("@1", "O20", "B100", "A0")
		r.must(r.SetSignal(ctx, 1, "AO0", 1))
		r.must(r.SetSignal(ctx, 1, "AO5", 0))
		r.fails(r.SetSignal(ctx, 1, "DIO0", 1), "AO0 to AO7")
		got, err := r.ReadSignals(ctx, 1)
		r.must(err)
		want := with{"UIN1": 2.49, "UIN2": 5, "P1": 20, "P2": 40, "P3": 60, "TYPE": 80, "DIO0": 1, "DIO5": 1, "STOP": 1, "S7": 1, "AO0": 1}
		for _, s := range r.Signals(1) {
			if amount, read := got[s.Name]; !read || amount != want[s.Name] {
				r.t.Errorf("%s is %g, want %g", s.Name, amount, want[s.Name])
			}
		}
		r.hasSent("O+01 O-20")
		r.holds(1, device.Values{"E": 0x81})
	})
}
