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
		connection, err := connect.Open(t.Context(), connect.Options{Port: "sim:mx4q", Home: t.TempDir(), Search: &connect.Search{Addresses: []device.Axis{1}}})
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
func (r *rig) truthOfMX4Q(g device.Gains) truth {
	var steps [][]float64
	for range 12 {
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
		steps = append(steps, positions)
	}
	return meanTruthOf(steps)
}

func meanTruthOf(steps [][]float64) (average truth) {
	for _, step := range steps {
		one, count := truthOf(step), float64(len(steps))
		average.overshoot, average.settling = average.overshoot+one.overshoot/count, average.settling+one.settling/count
	}
	return average
}

// watch records the slide, in steps of 400 counts from its start, until its result is called.
func (r *rig) watch() (stop func() []float64) {
	ctx, cancel := context.WithCancel(r.t.Context())
	recorded := make(chan []float64)
	go func() {
		var positions []float64
		for ; ctx.Err() == nil; time.Sleep(tick) {
			positions = append(positions, (r.sim.Probe(1).Position-8000)/400)
		}
		recorded <- positions
	}()
	return func() []float64 { cancel(); return <-recorded }
}

// stepsIn cuts a recording where the slide leaves its rest, and turns the steps back into steps out.
func stepsIn(positions []float64) (steps [][]float64) {
	const rest = int(100 * time.Millisecond / tick)
	resting := rest
	for _, position := range positions {
		if len(steps)%2 == 0 {
			position = 1 - position
		}
		if math.Abs(position-1) <= Band {
			resting++
		} else {
			if resting >= rest {
				steps, position = append(steps, nil), 1-position
			}
			resting = 0
		}
		if last := len(steps) - 1; last >= 0 {
			steps[last] = append(steps[last], position)
		}
	}
	return steps
}

// This loop's steps differ by up to 12 points, so the truth is that of the very steps that were captured.
func TestMX4QIsMeasured(t *testing.T) {
	onMX4Q(t, func(r *rig) {
		stop := r.watch()
		response, err := Capture(r.t.Context(), r.Controller, Test{Axis: 1, Size: 400}, nil)
		steps := stepsIn(stop())
		r.must(err)
		want, m := meanTruthOf(steps), response.Metrics
		r.t.Logf("%d steps: overshoot %.1f %% measured as %.1f, settling %.0f ms as %.0f, %.0f/s in %.0f s", len(steps),
			want.overshoot, orNaN(m.Overshoot), 1000*want.settling, 1000*orNaN(m.Settling), response.SampleRate, response.Took.Seconds())
		if !(math.Abs(orNaN(m.Overshoot)-want.overshoot) <= 2 && math.Abs(orNaN(m.Settling)/want.settling-1) <= 0.1) {
			r.t.Error("off the truth")
		}
	})
}

func TestMX4QIsTuned(t *testing.T) {
	onMX4Q(t, func(r *rig) {
		result, err := Tune(r.t.Context(), r.Controller, Test{Axis: 1, Size: 400}, Balanced, nil)
		r.must(err)
		r.wantMX4QAtStart()
		before := r.truthOfMX4Q(result.Before.Loop.Gains)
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
