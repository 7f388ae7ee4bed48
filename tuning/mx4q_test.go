package tuning

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"stagewright/device"
	"stagewright/device/connect"
	"stagewright/device/sim"
	"stagewright/paramset"
)

// onMX4Q runs a test on a powered unit 1, and checks that it leaves the settings as they were.
func onMX4Q(t *testing.T, test func(*rig)) {
	synctest.Test(t, func(t *testing.T) {
		r := &rig{t: t}
		connection, err := connect.Open(t.Context(), connect.Options{Port: "sim:mx4q", Home: t.TempDir(), Addresses: []device.Axis{1}})
		r.must(err)
		defer func() { r.must(connection.Close()) }()
		r.Controller, r.sim = connection.Controller, connection.Simulator
		r.must(r.PowerOn(t.Context(), 1))
		settings := func() device.Values {
			set, err := paramset.Bench{Controller: r.Controller, Folder: t.TempDir()}.Snapshot(t.Context(), []device.Axis{1}, nil)
			r.must(err)
			return set.Sections[1].Values
		}
		before := settings()
		test(r)
		if after := settings(); !maps.Equal(before, after) {
			t.Errorf("the settings were %v and are %v", before, after)
		}
	})
}

func (r *rig) wantMX4QAtStart() {
	r.t.Helper()
	if p := r.sim.Probe(1); !p.Powered || math.Abs(p.Position-8000) > 5 {
		r.t.Errorf("the slide started at 8000 counts, and is %+v", p)
	}
}

// truthOfMX4Q steps copies of the simulator, and watches the slide itself. A saturated step depends on
// where in the cycle it starts, and on the count that the loop hunts over, so this is the mean of several.
func (r *rig) truthOfMX4Q(g device.Gains) (average truth) {
	const steps = 12
	for range steps {
		time.Sleep(20*time.Millisecond + tick)
		state, err := r.sim.State()
		r.must(err)
		now := time.Now()
		copied, err := sim.New("mx4q", sim.Options{State: state, Now: func() time.Time { return now }, Setup: strings.Split(
			fmt.Sprintf("@1 C%02X%02X%02X,@1 V7FFF,@1 A7FFF,@1 T190,@1 G", g.P, g.I, g.D), ",")})
		r.must(err)
		var positions []float64
		for range time.Second / tick {
			positions, now = append(positions, (copied.Probe(1).Position-8000)/400), now.Add(tick)
		}
		one := truthOf(positions)
		average.overshoot, average.settling = average.overshoot+one.overshoot/steps, average.settling+one.settling/steps
	}
	return average
}

func TestMX4QIsMeasuredAndTuned(t *testing.T) {
	onMX4Q(t, func(r *rig) {
		result, err := Tune(r.t.Context(), r.Controller, Test{Axis: 1, Size: 400}, Balanced, nil)
		r.must(err)
		r.wantMX4QAtStart()
		before, m := r.truthOfMX4Q(result.Before.Loop.Gains), result.Before.Metrics
		r.t.Logf("%v: overshoot %.1f %% measured as %.1f, settling %.0f ms as %.0f, fit %.2f, %.0f/s in %.0f s", result.Before.Loop.Gains,
			before.overshoot, orNaN(m.Overshoot), 1000*before.settling, 1000*orNaN(m.Settling), result.Model.Quality, result.Before.SampleRate, result.Before.Took.Seconds())
		if !(math.Abs(orNaN(m.Overshoot)-before.overshoot) <= 2 && math.Abs(orNaN(m.Settling)/before.settling-1) <= 0.1) {
			r.t.Error("off the truth")
		}
		if result.Best == nil {
			r.t.Fatalf("nothing is better: %s %v", result.Model.Poor, result.Attempts)
		}
		after := r.truthOfMX4Q(result.Best.Proposal.Gains)
		if r.t.Logf("%v: %.1f %%, %.0f ms", result.Best.Proposal.Gains, after.overshoot, 1000*after.settling); after.overshoot >= 5 || after.settling >= before.settling {
			r.t.Error("not better")
		}
	})
}

func TestMX4QEndsSafely(t *testing.T) {
	trial := Test{Axis: 1, Size: 400, Gains: &device.Gains{P: 4, D: 60}}
	for _, want := range []error{context.Canceled, device.ErrStopped, device.ErrUnstable} {
		onMX4Q(t, func(r *rig) {
			ctx, cancel := context.WithCancel(r.t.Context())
			defer cancel()
			test := trial
			switch {
			case errors.Is(want, context.Canceled):
				time.AfterFunc(1100*time.Millisecond, cancel)
			case errors.Is(want, device.ErrStopped):
				time.AfterFunc(400*time.Millisecond, func() { _ = r.Stop(ctx) })
			default:
				test.Gains = &device.Gains{P: 30, I: 200}
			}
			if _, err := Capture(ctx, r.Controller, test, nil); !errors.Is(err, want) {
				r.t.Errorf("got %v, want %v", err, want)
			}
			if !errors.Is(want, device.ErrStopped) {
				r.wantMX4QAtStart()
			}
		})
	}
	for _, planted := range []sim.Fault{sim.DeadEncoder, sim.ReversedEncoder} {
		onMX4Q(t, func(r *rig) {
			r.must(r.sim.Plant(1, planted))
			_, err := Capture(r.t.Context(), r.Controller, Test{Axis: 1, Size: 400}, nil)
			if p := r.sim.Probe(1); !errors.Is(err, device.ErrUnstable) || p.Powered || p.Crashed {
				r.t.Errorf("%s: %v, and the slide is %+v", planted, err, p)
			}
		})
	}
}
