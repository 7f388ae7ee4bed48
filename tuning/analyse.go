package tuning

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
)

// leastRate is the samples a second that a sharp plot needs.
const leastRate = 200

func (r *Response) note(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

// analyse fills the response in from the runs.
func (r *Response) analyse(ctx context.Context, runs []run) error {
	r.period = runs[len(runs)-1].sent.Sub(runs[len(runs)-2].sent).Seconds()
	for _, p := range runs[0].positions {
		if r.outside(p.value) {
			r.firstSettling = p.asked - meanExchange(runs)
		}
	}
	if len(runs) >= fewestRuns {
		runs = runs[1:] // it alone starts from a long rest
	}
	if len(stamp(runs, positionsOf, 1, nil)) < 12 {
		return errors.New("the line gave too few samples to merge; check the cable and the baud rate")
	}
	if len(runs) >= fewestRuns-1 {
		all := len(runs)
		if runs = withoutStrays(runs, r.Window, r.size()); len(runs) < all {
			r.note("Left out: %d of %d runs, far from all others. A busy computer or line does that.", all-len(runs), all)
		}
	}
	r.adopt(merge(runs, r.Window))
	if !r.Agree && len(runs) >= fewestRuns {
		r.tryOneWay(runs)
	}
	if r.Test.Kind == Step && r.showsMotion() {
		if err := r.realign(ctx); err != nil {
			return err
		}
	}
	m := r.merged
	r.Position = newTrace(m.samples, m.curve, m.width, r.sign())
	r.Metrics = metricsOf(m.curve, r.size(), 2*math.Sqrt(m.noise))
	if r.Metrics.Overshoot != nil && (r.Agree || r.blurred()) {
		// A sample's value is exact whatever its time. So the highest bounds the peak, and is the better guess where jitter flattens the curve.
		highest := slices.MaxFunc(m.samples, func(a, b sample) int { return int(a.Value - b.Value) }).Value
		seen := 100 * max(0, highest/r.size()-1)
		if r.Metrics.Overshoot = new(min(*r.Metrics.Overshoot, seen*1.03)); r.blurred() {
			r.Metrics.Overshoot = &seen
		}
	}
	if r.Metrics.Settling != nil && r.Metrics.Ringing != nil && r.Spread > 1 && !r.blurred() {
		// Runs that ring out of step cancel each other in the curve, while each still swings.
		r.Metrics.Settling = new(max(*r.Metrics.Settling, r.outsideUntil(r.Runs/3)-2*r.Jitter))
	}
	if steady := r.Metrics.SteadyError; steady != nil {
		*steady = *steady*r.sign() + 0
	}
	if r.Test.Kind == Move {
		r.traceFollowingError()
	} else if err := r.estimate(ctx); err != nil {
		return err
	}
	r.merging = r.Notes
	r.explain()
	return nil
}

func (r *Response) adopt(m merged) {
	r.merged, r.Runs, r.Jitter = m, len(m.runs), m.jitter()
	r.Blind = max(0, m.curve.start)
	r.SampleRate = float64(len(m.samples)) / r.Window
	r.LineRate = 1 / spacing(m.runs)
	r.Spread = m.spread(r.Jitter)
	r.Agree = r.Spread <= max(2, Band*r.size())
}

// tryOneWay leaves the runs back out if they are what disagrees.
func (r *Response) tryOneWay(runs []run) {
	both := *r
	r.adopt(merge(slices.DeleteFunc(slices.Clone(runs), func(r run) bool { return !r.out }), r.Window))
	if !r.Agree || r.Spread > both.Spread/2 {
		*r = both
		return
	}
	r.note("The way back differs from the way out by about %.0f counts, as under a constant load. Only the way out is shown.", 2*both.Spread)
}

// realign lets a rough model place the runs, since among themselves the earliest can settle on the wrong
// flank of a swing. That changes only the time of each run's start, and only if the runs then agree as well.
func (r *Response) realign(ctx context.Context) error {
	const rough, fine = 0.5, 0.97
	for range 2 {
		model, err := fit(ctx, []*Response{r}, usualPrior, r.fitted)
		if err != nil {
			return err
		}
		if r.fitted = &model.motor; model.Quality < rough || model.Quality > fine {
			break
		}
		guide := model.motor.respond(r, r.Loop.Gains, r.Window, r.period)
		guide.start = model.delay
		m := r.merged.alignTo(guide, r.Window)
		if m.noise > 1.3*r.merged.noise+0.1 {
			break
		}
		r.adopt(m)
	}
	return nil
}

func (r *Response) traceFollowingError() {
	m := r.merged
	samples := within(stamp(m.runs, lagOf, m.latch, m.shifts), r.Window)
	if len(samples) < 12 {
		samples = slices.Clone(m.samples)
		for i, s := range samples {
			samples[i].Value -= r.profile().at(s.Time)
		}
		r.note("This controller doesn't report its following error. It is the position less the computed profile, so each millisecond of timing adds up to %.1f counts.", r.profile().Speed/1000)
	}
	width := bestWidth(samples)
	c := smooth(samples, width)
	r.FollowingError = new(newTrace(samples, c, width, r.sign()))
	r.Metrics.PeakError = new(max(slices.Max(c.values), -slices.Min(c.values)))
}

// estimate takes what the line hides from the model, if that fits closely, and
// gives the same answer under other assumptions about what it can't see. Other responses of the axis help it.
func (r *Response) estimate(ctx context.Context, others ...*Response) error {
	const closeFit = 0.88
	m := &r.Metrics
	blurred := r.blurred()
	if !r.Agree && !blurred || !r.showsMotion() && len(others) == 0 || m.Overshoot != nil && m.Rise != nil && !blurred {
		return nil
	}
	var answers [2]Metrics
	start := r.fitted
	if len(others) > 0 {
		start = nil
	}
	for i, guess := range []prior{usualPrior, otherPrior} {
		model, err := fit(ctx, append(slices.Clip(others), r), guess, start)
		if err != nil || model.Quality < closeFit {
			return err
		}
		start = &model.motor
		answers[i] = metricsOf(model.motor.respond(r, r.Loop.Gains, r.Window, r.period), r.size(), 0)
	}
	take := func(name Metric, into **float64, a, b *float64, absolute, relative float64) {
		if a != nil && b != nil && math.Abs(*a-*b) <= absolute+relative**a {
			if *into = a; !slices.Contains(m.Estimated, name) {
				m.Estimated = append(m.Estimated, name)
			}
		}
	}
	if a, b := answers[0].Overshoot, answers[1].Overshoot; m.Overshoot == nil || blurred && a != nil && *a > *m.Overshoot {
		take(Overshoot, &m.Overshoot, a, b, 1.5, 0.04)
	}
	if m.Rise == nil {
		take(Rise, &m.Rise, answers[0].Rise, answers[1].Rise, 0, 0.1)
	}
	if blurred && m.Settling != nil {
		take(Settling, &m.Settling, answers[0].Settling, answers[1].Settling, 0, 0.1)
	}
	return nil
}

// blurred reports whether jitter flattens the swings of the merged curve, which then also seems to settle early.
func (r *Response) blurred() bool {
	return r.Metrics.Ringing != nil && 2*math.Pi**r.Metrics.Ringing*r.Jitter > 0.2
}

// showsMotion reports whether a fair part of the response comes after the blind time.
func (r *Response) showsMotion() bool {
	values := r.merged.curve.values
	return slices.Max(values)-slices.Min(values) > max(8, 0.04*r.size())
}

func (r *Response) outside(value float64) bool { return math.Abs(value-r.size()) > Band*r.size()+0.5 }

// lastOutside returns the time of the last sample of any run outside the settling band, or Blind if there is none.
func (r *Response) lastOutside() float64 { return r.outsideUntil(0) }

// outsideUntil is lastOutside, but overlooks so many samples.
func (r *Response) outsideUntil(overlooked int) float64 {
	for _, s := range slices.Backward(r.merged.samples) {
		if r.outside(s.Value) {
			if overlooked--; overlooked < 0 {
				return s.Time
			}
		}
	}
	return r.Blind
}

// explain renews the notes on the metrics.
func (r *Response) explain() {
	m, blind := r.Metrics, 1000*r.Blind
	r.Notes = slices.Clone(r.merging)
	if !r.Agree {
		r.note("The runs do not agree: they spread by %.0f counts, %.1f %% of the step. Friction, a loose load or an uneven line does that. The curve is their average.", r.Spread, 100*r.Spread/r.size())
	}
	if r.SampleRate < leastRate {
		r.note("There was time for only %.0f samples a second, so fast ringing may not show.", r.SampleRate)
	}
	if len(m.Estimated) > 0 {
		r.note("The line is blind for the first %.0f ms. What is marked as estimated comes from a motor model that fits the rest closely.", blind)
	}
	switch {
	case Band*r.size() < 1:
		r.note("The settling time is unknown: 2 %% of this step is less than a count. Choose %.0f counts or more.", 1/Band)
	case m.Settling == nil && r.lastOutside() <= r.Blind+r.merged.exchange:
		r.note("It has settled by the first samples, at %.0f ms. The line is too slow to show how.", blind)
		return
	case m.Settling == nil:
		r.note("It does not stay within 2 %% of the target in the %.1f s of a run, so the settling time is unknown.", r.Window)
	}
	if m.Settling != nil {
		early, late := settlingWithin(r.merged.curve, r.size(), Band*r.size()+0.6), settlingWithin(r.merged.curve, r.size(), Band*r.size()-0.6)
		if early != nil && *early < 0.9**m.Settling || late == nil || *late > 1.1**m.Settling {
			r.note("The curve grazes the edge of the settling band: half a count would change the settling time by over 10 %%. A larger step shows it better.")
		}
	}
	if (m.Overshoot == nil || m.Rise == nil) && r.merged.curve.values[0] > 0.1*r.size() {
		r.note("The rise begins in the first %.0f ms, while the line is blind, so what depends on it is unknown.", blind)
	}
}
