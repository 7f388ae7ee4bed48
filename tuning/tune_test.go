package tuning

import (
	"context"
	"errors"
	"math"
	"testing"

	"stagewright/device"
	"stagewright/device/sim"
	"stagewright/paramset"
)

// docs/simulator.md gives 400000 counts/s at an output of 32767, 18 ms, and friction of 0.15 %.
func TestFitFindsTheMotorAndGainsGoTheUsualRoad(t *testing.T) {
	onRig(t, plant{gains: shipped}, func(r *rig) {
		var result Result
		r.leavesAsFound(func() {
			var err error
			result, err = Tune(r.t.Context(), r.Controller, step, Balanced, nil)
			r.must(err)
		})
		r.wantAtStart()
		m := result.Model
		if math.Abs(m.Gain/(400000.0/32767/0.018)-1) > 0.1 || math.Abs(m.Damping*0.018-1) > 0.25 || math.Abs(m.Friction/49-1) > 0.3 || m.Quality < 0.9 {
			r.t.Errorf("fitted %+v", m)
		}
		if p := result.Proposals; len(p) != 3 || !(*p[0].Metrics.Settling > *p[1].Metrics.Settling && *p[1].Metrics.Settling > *p[2].Metrics.Settling) {
			r.t.Fatalf("the proposals don't get faster from gentle to stiff: %v", p)
		}
		if better, _ := Better(result.Before, result.Best.Response); better {
			r.t.Error("the old gains count as better than the new")
		}

		bench := paramset.Bench{Controller: r.Controller, Folder: t.TempDir()}
		plan, err := Plan(r.t.Context(), bench, result.Best.Response, nil)
		r.must(err)
		outcome, err := bench.Apply(r.t.Context(), plan, false, nil)
		r.must(err)
		loop, err := Describe(r.t.Context(), r.Controller, servoAxis)
		if r.must(err); loop.Gains != result.Best.Proposal.Gains || outcome.Backup == "" {
			r.t.Errorf("it holds %v, with the backup %q", loop.Gains, outcome.Backup)
		}

		attempt, err := Verify(r.t.Context(), r.Controller, result.Before, Proposal{Prediction: Prediction{Gains: unstable}}, nil)
		if err != nil || attempt.Better || attempt.Response != nil {
			r.t.Errorf("unstable gains give %+v and %v", attempt, err)
		}
		cancelled, cancel := context.WithCancel(r.t.Context())
		cancel()
		if _, err := Fit(cancelled, result.Before); !errors.Is(err, context.Canceled) {
			r.t.Errorf("a cancelled fit gives %v", err)
		}
	})
}

func TestPoorFitProposesNothing(t *testing.T) {
	springy := sim.UsualMotor()
	springy.LoadInertia, springy.Resonance = 4, 12
	onRig(t, plant{motor: springy, gains: device.Gains{P: 40, D: 0}}, func(r *rig) {
		result, err := Tune(r.t.Context(), r.Controller, step, Balanced, nil)
		r.must(err)
		if result.Model.Poor == "" || len(result.Proposals) > 0 || r.sent("FKP3=") > 0 {
			r.t.Errorf("a fit of %v gave %d proposals", result.Model.Quality, len(result.Proposals))
		}
	})
}

// A second-order step with a damping ratio of 0.3 overshoots by exp(-0.3π/√0.91), 37.2 %.
func TestMetricsOfATextbookStep(t *testing.T) {
	const damping, frequency, size = 0.3, 2 * math.Pi * 10, 1000
	swing := frequency * math.Sqrt(1-damping*damping)
	from := func(start float64) Metrics {
		c := curve{start: start, step: 0.0005}
		for i := range 1200 {
			at := c.time(i)
			c.values = append(c.values, size*(1-math.Exp(-damping*frequency*at)*(math.Cos(swing*at)+damping*frequency/swing*math.Sin(swing*at))))
		}
		return metricsOf(c, size, 0)
	}
	// Tables give a rise of 1.32 and a settling time of 11.23, over the natural frequency.
	m := from(0)
	for name, ratio := range map[string]float64{
		"overshoot": orNaN(m.Overshoot) / 37.2, "rise": orNaN(m.Rise) * frequency / 1.32,
		"settling": orNaN(m.Settling) * frequency / 11.23, "ringing": orNaN(m.Ringing) / 9.54,
	} {
		if !(math.Abs(ratio-1) < 0.01) {
			t.Errorf("the %s is %.3f of the textbook's", name, ratio)
		}
	}
	for _, start := range []float64{0.06, 0.1, 0.12} { // after the first peak, at 52 ms
		if late := from(start); late.Overshoot != nil || late.Rise != nil || late.Settling == nil {
			t.Errorf("from %v s on: %+v", start, late)
		}
	}
}
