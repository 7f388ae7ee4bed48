package mx4q

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"stagewright/device"
)

var everyMotion = map[string]with{
	"velocity":     {"speed": 8000},
	"jump":         {"by": 80 * mm},
	"endless":      {"by": 500, "pause": 0.2},
	"trigger-move": {"to": 90 * mm, "at": 15_000, "speed": 30_000}, // it passes the point while it brakes
	"try-switch":   {"side": 1, "within": 90 * mm},
}

func TestEveryMotionEndsWithStopOrItsContext(t *testing.T) {
	for id, arguments := range everyMotion {
		for _, want := range []error{device.ErrStopped, context.Canceled} {
			onAxis(t, func(r *rig) {
				ctx, cancel := context.WithCancel(r.t.Context())
				defer cancel()
				wait := inBackground(func() error { _, err := r.Perform(ctx, 1, id, arguments, nil); return err })
				if time.Sleep(1100 * time.Millisecond); errors.Is(want, device.ErrStopped) {
					r.must(r.Stop(ctx))
				} else {
					cancel()
				}
				if err := wait(); !errors.Is(err, want) || r.sim.Probe(1).Place < 4.2 || strings.Contains(r.commands(), "Z1") {
					r.t.Errorf("%s: got %v and %+v", id, err, r.sim.Probe(1))
				}
				r.staysPut()
				r.owesNothing()
				r.holds(1, device.Values{"J": 0x10, "AXEQ": 0})
			})
		}
	}
}

func TestStopEndsTheMotionsOfAKilledProgram(t *testing.T) {
	for id, arguments := range everyMotion {
		onAxis(t, func(r *rig) {
			r.killAfter(500*time.Millisecond, func() error { return r.try(id, arguments) })
			r.connect()
			if id == "velocity" {
				r.says(r.now(1).Sentence, "velocity mode")
			}
			r.must(r.Stop(r.t.Context()))
			r.must(r.putBack())
			r.staysPut()
			r.owesNothing()
			r.holds(1, device.Values{"AXEQ": 0})
		})
	}
}

func TestStopEndsEveryModeOfAnEarlierProgram(t *testing.T) {
	for _, c := range []struct {
		id        string
		arguments with
		words     string
	}{
		{"jump-mode", with{"by": mm}, "Each Go starts a jump."},
		{"jump-mode", with{"by": mm, "early": 3}, "or lengthens it"},
		{"handwheel", with{"factor": 50}, "follows the handwheel"},
	} {
		for _, inMotion := range []float64{0, 1} {
			onAxis(t, func(r *rig) {
				r.do(c.id, c.arguments)
				r.connect()
				r.says(r.now(1).Sentence, c.words)
				r.drive("go", inMotion, 0)
				r.drive("handwheel", 4000*inMotion)
				r.must(r.Stop(r.t.Context()))
				if r.staysPut(); r.now(1).Sentence != "Ready." {
					r.t.Errorf("%s: %+v", c.id, r.now(1))
				}
			})
		}
	}
}

func TestStopClearsAStoredHandwheelFactorOnlyWhileItMovesTheAxis(t *testing.T) {
	for _, speed := range []float64{400, 20_000} {
		onAxis(t, func(r *rig) {
			r.write(1, device.Values{"K": 0x8000})
			r.must(r.Stop(r.t.Context()))
			r.holds(1, device.Values{"K": 0x8000})
			r.drive("handwheel", speed)
			if now := r.now(1); now.State != device.Moving {
				r.t.Errorf("got %+v", now)
			}
			r.must(r.Stop(r.t.Context()))
			time.Sleep(time.Second)
			r.staysPut()
			r.says(r.now(1).Sentence, "factor was 50 %")
			r.do("handwheel", nil)
			r.about("the speed", r.speed(), 1000, 10)
		})
	}
}

func TestStopDisarmsOnlyATriggerThatStartsAMotion(t *testing.T) {
	onAxis(t, func(r *rig) {
		r.do("trigger", with{"at": 5000})
		r.must(r.Stop(r.t.Context()))
		r.says(r.now(1).Sentence, "The trigger is armed.")
		r.write(1, device.Values{"AXEQ": 1})
		r.says(r.now(1).Sentence, "starts a motion")
		r.must(r.Stop(r.t.Context()))
		r.hasSent("B1388 F+80 B")
		r.holds(1, device.Values{"AXEQ": 1, "S": 0x4C})
	})
}
