package sms60

import (
	"testing"
	"time"

	"stagewright/device"
	"stagewright/device/sim"
)

type targets = map[device.Axis]device.Counts

func TestAGroupLeavesTheOtherAxesAlone(t *testing.T) {
	onRig(t, after("SET3=5000", "MOD2=1"), func(r *rig) { // a plain GO would move axis 3
		together := false
		r.must(r.MoveTogether(r.t.Context(), targets{1: 6 * mm, 2: -2 * mm}, func(device.Progress) {
			together = together || r.sim.Probe(1).Moving && r.sim.Probe(2).Moving
		}))
		r.hasSent("SET1=30000 SET2=-10000 GO1 GO2 SET1=0")
		r.standsAt(1, 10)
		r.standsAt(2, 2)
		if r.standsAt(3, 4); !together || r.Straight() {
			r.t.Error("the axes have not run side by side, each at its own speed")
		}
	})
}

func TestAGroupArrivesInEveryDialect(t *testing.T) {
	inEveryDialect(t, func(r *rig) {
		r.must(r.MoveTogether(r.t.Context(), targets{1: mm, 2: 0, 3: -mm}, nil))
		r.must(r.MoveTogether(r.t.Context(), targets{1: 3 * mm, 2: mm, 3: -mm}, nil))
		r.standsAt(1, 7)
		r.standsAt(2, 5)
		r.standsAt(3, 3)
	})
}

func TestWhatEndsOneAxisStopsTheGroup(t *testing.T) {
	far := targets{1: 90 * mm, 2: 90 * mm, 3: 90 * mm}
	for words, end := range map[string]func(*rig){
		"stopped":        func(r *rig) { r.must(r.Stop(r.t.Context(), 1)) },
		"from elsewhere": func(r *rig) { r.elsewhere("STP2") },
	} {
		onRig(t, sim.Options{}, func(r *rig) {
			wait := inBackground(func() error { return r.MoveTogether(r.t.Context(), far, nil) })
			time.Sleep(4 * time.Second)
			end(r)
			r.fails(wait(), words)
			r.allRest()
			for axis := range far {
				if r.holds(axis, device.Values{"SET": 0}); r.value(axis, "CNT") > 10*mm {
					r.t.Errorf("%v has run on", axis)
				}
			}
		})
	}
	onRig(t, sim.Options{}, func(r *rig) {
		for range 2 {
			r.fails(r.MoveTogether(r.t.Context(), targets{1: 90 * mm, 2: -9 * mm}, nil), "axis 2: Stopped at the negative")
			if probe := r.sim.Probe(1); probe.Moving || probe.Place > 11 {
				r.t.Errorf("got %+v", probe)
			}
		}
	})
}

func TestNoAxisOfAGroupStartsUnlessAllCan(t *testing.T) {
	onRig(t, sim.Options{}, func(r *rig) {
		r.must(r.PowerOff(r.t.Context(), 3))
		r.fails(r.MoveTogether(r.t.Context(), targets{1: mm, 3: mm}, nil), "Power it on")
		r.hasSent("STP3 MOFF3")
	})
}
