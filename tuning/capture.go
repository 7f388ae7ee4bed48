package tuning

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"stagewright/device"
	"stagewright/internal/fault"
)

const (
	// budget is when the last run must have ended, which leaves time to connect and to clean up within 40 s.
	budget = 33 * time.Second

	shortestWindow = 0.3 // s
	longestWindow  = 2.8 // s; a longer one would leave too few runs
	longestRamp    = 2.0 // s

	wantedRate = 1000 // samples a second
	fewestRuns = 10
	usualRuns  = 20 // on a fast line, where fewer would give the rate
	mostRuns   = 32
	scouts     = 2 // the runs that find the window
)

// Describe returns an axis's loop. For an axis without one, its error wraps device.ErrOpenLoop and says why.
func Describe(ctx context.Context, c device.Controller, axis device.Axis) (device.Loop, error) {
	servo, is := c.(device.Servo)
	if !is {
		return device.Loop{}, fmt.Errorf("the %s drives its steppers open loop, without gains, so %w", c.Model().Name(), device.ErrOpenLoop)
	}
	return servo.Loop(ctx, axis)
}

// Capture moves a powered axis to and fro for up to 40 s, so ask the user first. Ending ctx
// cancels it. See device.Servo for how it leaves the axis. watch may be nil.
func Capture(ctx context.Context, c device.Controller, test Test, watch func(Progress)) (*Response, error) {
	began := time.Now()
	if test.Kind == "" {
		test.Kind = Step
	}
	loop, err := Describe(ctx, c, test.Axis)
	if err != nil {
		return nil, err
	}
	if err := test.Check(); err != nil {
		return nil, err
	}
	if test.Gains != nil {
		test.Gains = new(*test.Gains)
		loop.Gains = *test.Gains
	}
	r := &recorder{Response: &Response{Test: test, Loop: loop}, watch: watch, deadline: began.Add(budget)}
	if err := c.(device.Servo).Exercise(ctx, test.Axis, test.trial(), r.record); err != nil {
		return nil, err
	}
	if err := r.analyse(ctx, r.runs); err != nil {
		return nil, err
	}
	r.Took = time.Since(began)
	return r.Response, nil
}

// Check refuses a test that no axis could do.
func (t Test) Check() error {
	const smallest = 10 // counts
	switch {
	case t.Kind != "" && t.Kind != Step && t.Kind != Move:
		return fault.Inputf("there is no test %q; choose %s or %s", t.Kind, Step, Move)
	case t.Size > -smallest && t.Size < smallest:
		return fault.Inputf("a step of %d counts is lost in the encoder's resolution; choose %d or more, such as %d", t.Size, smallest, DefaultSize)
	}
	return nil
}

// reading is a sample of a run. Its value is mirrored so that every run rises from 0 to the step's size.
type reading struct {
	asked, answered float64 // since the run's command was sent
	value           float64
	paused          float64 // on purpose, before the next
}

// run is one leg, out or back.
type run struct {
	out            bool
	sent           time.Time
	confirmed      float64 // when the command was answered; 0 if it gets no reply
	positions, lag []reading
}

// recorder takes the runs of one capture.
type recorder struct {
	*Response
	watch    func(Progress)
	deadline time.Time
	runs     []run
}

func (r *Response) size() float64 { return math.Abs(float64(r.Test.Size)) }
func (r *Response) sign() float64 { return math.Copysign(1, float64(r.Test.Size)) }

func (r *Response) profile() profile { return newProfile(r.Ramp, r.size()) }

func (r *recorder) record(ctx context.Context, s device.Shuttle) error {
	r.Start, r.Ramp = s.Start(), s.Ramp()
	if lasts := r.profile().duration(); !(lasts <= longestRamp) {
		return fault.Inputf("%v: the move would take %.1f s, too long to repeat; choose a shorter one, of %g s at most", r.Test.Axis, lasts, longestRamp)
	}
	total, pair := mostRuns, time.Duration(0)
	for n := 0; n < total; n++ {
		began := time.Now()
		if err := r.take(ctx, s, n); err != nil {
			return err
		}
		if n < scouts {
			r.Window = max(r.Window, r.windowFor(r.runs[n].positions))
		}
		if n%2 == 0 {
			pair = time.Since(began)
		} else {
			if pair += time.Since(began); n < scouts { // the others take the window, and some commands
				pair = 2 * seconds(r.Window+8*spacing(r.runs))
			}
			wanted := int(math.Ceil(wantedRate * spacing(r.runs) / 2))
			total = min(2*max(wanted, usualRuns/2), mostRuns, n+1+2*int(time.Until(r.deadline)/pair))
		}
		r.tell(max(total, n+1))
	}
	return nil
}

// spacing returns the usual time from one position to the next, which may take more than one exchange.
func spacing(runs []run) float64 {
	var gaps []float64
	for _, r := range runs {
		for i := 1; i < len(r.positions); i++ {
			gaps = append(gaps, r.positions[i].asked-r.positions[i-1].asked-r.positions[i-1].paused)
		}
	}
	return middleMean(gaps)
}

func (r *recorder) tell(total int) {
	if r.watch != nil {
		raw := scaled(points(stamp(r.runs, positionsOf, 1, nil)), r.sign())
		r.watch(Progress{Phase: Measuring, Done: len(r.runs), Total: total, Raw: raw})
	}
}

// take records the nth run.
func (r *recorder) take(ctx context.Context, s device.Shuttle, n int) error {
	next := run{out: n%2 == 0}
	from, sign := r.Start, r.sign()
	if !next.out {
		from, sign = r.Start+r.Test.Size, -sign
	}
	command, err := s.Go(ctx, next.out)
	if err != nil {
		return err
	}
	if next.sent = command.Asked; !command.Answered.IsZero() {
		next.confirmed = command.Answered.Sub(next.sent).Seconds()
	}
	read := func(ask func(context.Context) (device.Sample, error), zero device.Counts, into *[]reading) error {
		sample, err := ask(ctx)
		if err == nil {
			*into = append(*into, reading{sample.Asked.Sub(next.sent).Seconds(), sample.Answered.Sub(next.sent).Seconds(), float64(sample.Value-zero) * sign, 0})
		}
		return err
	}
	if n >= scouts {
		// Squaring favours the early offsets, since only the first samples show the rise.
		if err := pause(ctx, math.Pow(scatter(n-scouts), 2)*spacing(r.runs)); err != nil {
			return err
		}
	}
	lag, readsLag := s.(device.LagSampler)
	for i := 0; len(next.positions) == 0 || !r.over(n, next); i++ {
		if readsLag && r.Test.Kind == Move && (i+n/2)%2 == 1 {
			err = read(lag.FollowingError, 0, &next.lag)
		} else if err = read(s.Position, from, &next.positions); err == nil {
			err = r.guard(next.positions)
		}
		if err == nil && n < scouts && len(next.positions) > 0 { // an oscillation in step with the line would look still
			dither := scatter(i) * 0.008
			next.positions[len(next.positions)-1].paused += dither
			err = pause(ctx, dither)
		}
		if err != nil {
			return err
		}
	}
	r.runs = append(r.runs, next)
	return s.Check(ctx)
}

// over reports whether the nth run is long enough.
func (r *recorder) over(n int, current run) bool {
	last := current.positions[len(current.positions)-1]
	if n >= scouts {
		return last.asked >= r.Window
	}
	// A servo that friction holds short of the target may yet be pulled in by its integral term.
	enough := r.windowFor(current.positions)
	if math.Abs(last.value-r.size()) > r.tolerance() && r.Loop.Gains.I > 0 {
		enough = longestWindow
	}
	return last.asked >= enough
}

// tolerance is well within the settling band, in counts.
func (r *Response) tolerance() float64 { return max(1, 0.7*Band*r.size()) }

// windowFor returns a time well past the last motion in a run.
func (r *recorder) windowFor(positions []reading) float64 {
	final := positions[len(positions)-1].value
	if math.Abs(final-r.size()) <= r.tolerance() {
		final = r.size()
	}
	quiet := r.profile().duration()
	for _, p := range positions {
		if math.Abs(p.value-final) > r.tolerance() {
			quiet = max(quiet, p.answered)
		}
	}
	if final != r.size() { // only a long look shows that it doesn't creep
		quiet = 2*quiet + 0.2
	}
	ramp := r.profile().duration()
	return min(max(ramp+1.4*(quiet-ramp)+0.2, shortestWindow), longestWindow)
}

// scatter spreads any number of its values evenly over 0 to 1.
func scatter(n int) float64 {
	_, fraction := math.Modf(float64(n) * math.Phi)
	return fraction
}

func seconds(s float64) time.Duration { return time.Duration(s * float64(time.Second)) }

func pause(ctx context.Context, s float64) error {
	select {
	case <-time.After(seconds(s)):
	case <-ctx.Done():
	}
	return context.Cause(ctx)
}

// meanExchange returns how long a query takes, leaving out those that the computer held up.
func meanExchange(runs []run) float64 {
	var durations []float64
	for _, r := range runs {
		for _, p := range r.positions {
			durations = append(durations, p.answered-p.asked)
		}
	}
	return middleMean(durations)
}

func middleMean(durations []float64) float64 {
	const shortest = 1e-4 // s
	if len(durations) == 0 {
		return shortest
	}
	slices.Sort(durations)
	tail := len(durations) / 10
	return max(shortest, mean(durations[tail:len(durations)-tail]))
}
