package sms60

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"stagewright/device"
	"stagewright/device/sim"
	"stagewright/internal/fault"
)

type amounts = map[string]float64

func (r *rig) perform(axis device.Axis, id string, arguments amounts) (device.Performance, error) {
	return r.Perform(r.t.Context(), axis, id, arguments, nil)
}

func (r *rig) attempt(axis device.Axis, id string, arguments amounts) error {
	_, err := r.perform(axis, id, arguments)
	return err
}

func (r *rig) says(axis device.Axis, id string, arguments amounts, words string) device.Performance {
	r.t.Helper()
	result, err := r.perform(axis, id, arguments)
	if r.must(err); !strings.Contains(strings.Join(result.Sentences, " "), words) {
		r.t.Errorf("%s says %q, want %q", id, result.Sentences, words)
	}
	return result
}

func (r *rig) input(name string, amount float64) {
	r.t.Helper()
	r.must(r.sim.SetInput(0, name, amount))
}

func (r *rig) allRest() {
	r.t.Helper()
	time.Sleep(2 * time.Second)
	for _, axis := range r.Identity().Axes {
		if r.is(axis, device.Ready); r.sim.Probe(int(axis)).Moving {
			r.t.Errorf("%v still moves", axis)
		}
	}
}

func (r *rig) wasStopped(err error) {
	r.t.Helper()
	if !errors.Is(err, device.ErrStopped) {
		r.t.Fatalf("got %v, want it stopped", err)
	}
}

// turning starts the velocity mode at a raw speed of 100.
func (r *rig) turning(ctx context.Context, axis device.Axis) (wait func() error) {
	defer time.Sleep(2 * time.Second)
	return inBackground(func() error {
		_, err := r.Perform(ctx, axis, "velocity", amounts{"speed": 4218.75}, nil)
		return err
	})
}

func TestEveryFunctionHasItsCode(t *testing.T) {
	functions := model{}.Functions()
	for _, f := range functions {
		if performers[f.ID] == nil || len(performers) != len(functions) {
			t.Errorf("%s: the two lists differ", f.ID)
		}
	}
}

func TestWrongCallsSendNothing(t *testing.T) {
	onRig(t, sim.Options{}, func(r *rig) {
		for i, err := range []error{
			r.attempt(1, "velocity", amounts{"speed": 20}), r.attempt(1, "velocity", amounts{"speed": -8192 * 42.1875}),
			r.attempt(4, "velocity", amounts{"speed": 500}), r.attempt(1, "velocity", nil), r.attempt(1, "restart", nil),
			r.attempt(1, "set-position", amounts{"position": 8388608}), r.attempt(1, "set-encoder", amounts{"count": -8388609}),
			r.SetSignal(t.Context(), 1, "MOV", 1), r.MoveTogether(t.Context(), nil, nil),
			r.MoveTogether(t.Context(), targets{1: 5, 4: 5}, nil), r.MoveTogether(t.Context(), targets{1: 5, 2: 8388608}, nil),
		} {
			if !fault.IsInput(err) {
				r.t.Errorf("call %d: got %v", i, err)
			}
		}
		r.hasSent("")
	})
}

func TestVelocityModeRunsUntilItIsEnded(t *testing.T) {
	inEveryDialect(t, func(r *rig) {
		wait := r.turning(r.t.Context(), 2)
		if now := r.is(2, device.Moving); !strings.Contains(now.Sentence, "velocity mode") || r.sim.Probe(2).Velocity != 4218.75 {
			r.t.Errorf("got %+v", now)
		}
		r.fails(r.MoveBy(r.t.Context(), 1, 100, nil), "busy") // or axis 2 could not be stopped
		r.hasSent("VGO2=100")
		r.must(r.Stop(r.t.Context(), 2))
		r.wasStopped(wait())
		r.allRest()

		ctx, cancel := context.WithCancel(r.t.Context())
		wait = r.turning(ctx, 2)
		if cancel(); !errors.Is(wait(), context.Canceled) || r.sim.Probe(2).Moving {
			r.t.Error("it has not ended with its context")
		}
		wait = r.turning(r.t.Context(), 2)
		r.elsewhere("STP2")
		r.wasStopped(wait())
	})
}

func TestVelocityModeEndsAtASwitchAndNeedsPower(t *testing.T) {
	onRig(t, sim.Options{}, func(r *rig) {
		for range 2 {
			r.fails(r.attempt(1, "velocity", amounts{"speed": -8437.5}), "negative limit switch")
		}
		r.hasSent("VGO1=-200")
		r.standsAt(1, 0)
		r.spoiling("VGO", "", 1)
		r.fails(r.attempt(2, "velocity", amounts{"speed": 500}), "was lost")
		r.must(r.PowerOff(r.t.Context(), 2))
		r.fails(r.attempt(2, "velocity", amounts{"speed": 500}), "Power it on")
	})
}

func TestStopEndsVelocityModeBehindAnotherMotion(t *testing.T) {
	for name, start := range map[string]func(*rig) error{
		"move":      func(r *rig) error { return r.MoveBy(r.t.Context(), 2, 90*mm, nil) },
		"reference": func(r *rig) error { return r.home(2, 2) },
	} {
		t.Run(name, func(t *testing.T) {
			onRig(t, after("VGO1=100", "LVEL2=5", "ACC2=1", "VEL2=900"), func(r *rig) {
				wait := inBackground(func() error { return start(r) })
				time.Sleep(3 * time.Second)
				r.fails(r.Stop(r.t.Context(), 1), "stop all axes")
				r.spoiling("STP2", "", 1) // so that the other motion outlasts STP1
				r.must(r.Stop(r.t.Context()))
				r.wasStopped(wait())
				r.allRest()
			})
		})
	}
	onRig(t, sim.Options{}, func(r *rig) {
		wait := r.turning(r.t.Context(), 1)
		for _, text := range []string{"ACC2=1", "VEL2=900", "SET2=400000", "GO2"} {
			r.answers(text, "")
		}
		time.Sleep(2 * time.Second)
		r.must(r.Stop(r.t.Context()))
		r.wasStopped(wait())
		r.allRest()
	})
}

func TestStopEndsTheJoystickModeOfAnyProcess(t *testing.T) {
	inEveryDialect(t, func(r *rig) {
		r.input("joystick-x", 1)
		r.input("joystick-fire", 1)
		for _, anew := range []bool{false, true} {
			r.says(device.Global, "joystick", nil, "Right and left move axis 1. Its speed has no ramp")
			if anew {
				r.connect()
			}
			if now := r.is(1, device.Moving); !strings.Contains(now.Sentence, "joystick") || r.sim.Probe(1).Velocity <= 0 {
				r.t.Errorf("got %+v", now)
			}
			r.must(r.Stop(r.t.Context()))
			r.allRest()
		}
	})
	// Neither a unit that ignores STPn for the joystick, nor a velocity mode beneath it, is left going.
	onRig(t, after("VGO3=100", "JON"), func(r *rig) {
		r.spoiling("STP", "", 3)
		r.must(r.Stop(r.t.Context()))
		r.allRest()
	})
}

func TestTheJoystickIsNotStartedInVain(t *testing.T) {
	for setup, words := range map[string]string{"JPLA=00": "has no axis", "VGO3=5": "velocity mode", "JPLA=12 LM2=3": "both ends"} {
		onRig(t, after(strings.Fields(setup)...), func(r *rig) {
			r.fails(r.attempt(device.Global, "joystick", nil), words)
			r.hasSent("")
		})
	}
	onRig(t, sim.Options{}, func(r *rig) {
		wait := inBackground(func() error { return r.attempt(device.Global, "joystick", nil) })
		time.Sleep(200 * time.Millisecond)
		r.must(r.Stop(r.t.Context()))
		r.wasStopped(wait())
		r.hasSent("STP1 STP2 STP3")
		r.spoiling("JON", "", 1)
		r.fails(r.attempt(device.Global, "joystick", nil), "was lost")
		r.must(r.PowerOff(r.t.Context(), 1))
		r.fails(r.attempt(device.Global, "joystick", nil), "Power it on")
	})
}

func TestSettingTheCountersMovesNothing(t *testing.T) {
	onRig(t, after("MOD2=1", "CNT2=70"), func(r *rig) {
		r.says(1, "set-position", amounts{"position": -8388608}, "")
		if result := r.says(2, "set-position", amounts{"position": 5000}, ""); result.Measured[0].Amount != 70 {
			r.t.Errorf("got %+v", result)
		}
		r.says(1, "set-encoder", amounts{"count": 12}, "from 0 to 12")
		r.hasSent("CNT1=-8388608 CNT2=5000 SET2=5000 POS1=12")
		r.answers("GO", "")
		r.allRest()
		r.standsAt(2, 4)
	})
}

func TestHysteresisAndMessagesTellOfAReferenceRun(t *testing.T) {
	inEveryDialect(t, func(r *rig) {
		r.says(1, "hysteresis", nil, "Reference the axis first")
		r.says(device.Global, "errors", nil, "Controller: nothing to report. No reference run has ended since this was last read. No stop")
		r.must(r.home(1, 2))
		if result := r.says(1, "hysteresis", nil, ""); result.Measured[0].Amount != 100 || len(result.Sentences) > 0 {
			r.t.Errorf("got %+v", result)
		}
		r.must(r.Stop(r.t.Context(), 2))
		r.says(device.Global, "errors", nil, "a limit switch was met. The last reference run, of axis 1, found its reference point. The last stop")
	})
}

func TestTheKeypadIsLockedAndFreed(t *testing.T) {
	onRig(t, sim.Options{}, func(r *rig) {
		for value, want := range []string{"free", "locked"} {
			r.says(device.Global, "keypad", amounts{"keys": float64(value)}, want)
			if got, err := r.sim.Inspect(0, "keypad"); got != want {
				r.t.Errorf("got %q (%v), want %s", got, err, want)
			}
		}
		r.hasSent("KON KOFF")
	})
}

func TestSignalsShowWhatThePhaseAllows(t *testing.T) {
	for setup, want := range map[string]string{
		"PCR1=50 POS1=-7 LM1=2":  "MAXSTOP=1 PCR=1 POS=-7 of 13",
		"TERM=1 ACC1=99 VGO1=16": "MOV=1 TURN=1 VACT=675 of 13",
		"JON":                    "JOY_ON=1 of 13",
		"LVEL2=5 REF2=2":         "REF=1 of 4",
	} {
		onRig(t, after(strings.Fields(setup)...), func(r *rig) {
			read, err := r.ReadSignals(r.t.Context(), 1)
			r.must(err)
			got := ""
			for _, signal := range r.Signals(1) {
				if read[signal.Name] != 0 {
					got += fmt.Sprintf("%s=%g ", signal.Name, read[signal.Name])
				}
			}
			if got += fmt.Sprint("of ", len(read)); got != want {
				r.t.Errorf("%s: got %s, want %s", setup, got, want)
			}
			r.hasSent("")
		})
	}
}
