package pwx

import (
	"strings"
	"testing"
	"time"

	"stagewright/device"
	"stagewright/device/sim"
)

func (r *rig) home(axis device.Axis, mode int) device.Homing {
	r.t.Helper()
	homing, err := r.Reference(r.t.Context(), axis, mode, nil)
	r.must(err)
	if now := r.now(axis); !now.Referenced || now.State != device.Ready {
		r.t.Fatalf("got %+v", now)
	}
	return homing
}

func TestHomingFromBelowOnAndAboveTheSensor(t *testing.T) {
	inEveryDialect(t, func(r *rig, axis device.Axis) {
		r.write(axis, device.Values{"GH": 110})
		r.home(axis, homeSensor)
		if sent := r.commands(); !strings.HasSuffix(sent, "3MPA 3LD0 3OSB0 3A5 3DC5 3GH1.1 3PZ 3MPI") { // the example of GH
			r.t.Errorf("sent %q", sent)
		}
		r.write(axis, device.Values{"GH": 2000, "A": 9999})
		for _, start := range []device.Counts{0, -mm / 10, mm} {
			r.standsAt(axis, 5)
			r.must(r.MoveTo(r.t.Context(), axis, start, nil))
			r.home(axis, homeSensor)
		}
		r.standsAt(axis, 5)
		r.holds(axis, device.Values{"PR": 0})
	})
}

func TestHomingThatDoesNotFindTheSensorSetsNoZero(t *testing.T) {
	for name, spoil := range map[string]func(*rig){
		"stopped": func(r *rig) { time.AfterFunc(500*time.Millisecond, func() { r.elsewhere("0S") }) },
		"reset":   func(r *rig) { time.AfterFunc(500*time.Millisecond, func() { r.elsewhere("0XP8 0Z") }) },
		"lost":    func(r *rig) { r.altering(func(burst string) string { return strings.TrimPrefix(burst, "0GH1") }) },
	} {
		onRig(t, sim.Options{}, func(r *rig) {
			spoil(r)
			if _, err := r.Reference(r.t.Context(), 0, homeSensor, nil); err == nil || r.now(0).Referenced || strings.Contains(r.commands(), "PZ") {
				t.Errorf("%s: got %v", name, err)
			}
		})
	}
}

func TestReferenceAtTheLimitSwitches(t *testing.T) {
	for _, c := range []struct {
		mode   int
		zero   float64
		travel device.Counts
	}{{negativeSwitch, 0.1, 0}, {positiveSwitch, 99.9, 0}, {measureToNegative, 0.1, 100 * mm}, {measureToPositive, 99.9, 100 * mm}} {
		onRig(t, sim.Options{}, func(r *rig) {
			r.write(0, device.Values{"GH": 2000, "A": 5000})
			if got := r.home(0, c.mode).Travel; got < c.travel-2 || got > c.travel+2 {
				t.Errorf("mode %d measures %d", c.mode, got)
			}
			r.must(r.MoveTo(r.t.Context(), 0, 0, nil))
			r.standsAt(0, c.zero)
		})
	}
}

func TestReferenceOutlivesTheProcessButNotAReset(t *testing.T) {
	onRig(t, sim.Options{Setup: []string{"0XP8"}}, func(r *rig) {
		r.home(0, homeSensor)
		r.must(r.MoveTo(r.t.Context(), 0, mm, nil))
		r.must(r.Close())
		r.connect()
		kept := r.now(0).Referenced
		r.elsewhere("0Z")
		afterReset := r.now(0).Referenced
		r.must(r.MoveBy(r.t.Context(), 0, mm, nil))
		if afterMove := r.now(0).Referenced; !kept || afterReset || afterMove {
			t.Errorf("referenced: %v at first, %v after the reset, %v after a move", kept, afterReset, afterMove)
		}
	})
}
