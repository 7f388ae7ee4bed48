package tuning

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"stagewright/device"
	"stagewright/internal/fault"
	"stagewright/paramset"
)

// mostOvershoot is what a tuned loop stays under, in percent.
const mostOvershoot = 5

// mostAttempts is how many proposals Tune measures at most.
const mostAttempts = 3

// Attempt is a proposal with its measurement.
type Attempt struct {
	Proposal Proposal
	Response *Response // nil if the loop was unstable with it
	Better   bool
	Verdict  string // why it is better or not, in a sentence
}

// Result is what Tune has found.
type Result struct {
	Before    *Response
	Model     *Model     // the last good fit; the first if that was poor
	Proposals []Proposal // from Model; none if its fit is poor
	Attempts  []Attempt
	Best      *Attempt // nil unless one was measured to be better
}

// Tune measures a sharp step, fits a model, and measures its proposal of the given style.
// If that falls short, it fits again with what it has learnt, up to three times.
// It leaves the gains as they were. With an error it still returns what it has.
func Tune(ctx context.Context, c device.Controller, test Test, style Style, watch func(Progress)) (result Result, err error) {
	if !slices.Contains(Styles(), style) {
		return result, fault.Inputf("there is no style %q; choose gentle, balanced or stiff", style)
	}
	if watch == nil {
		watch = func(Progress) {}
	}
	test.Kind = Step
	if result.Before, err = Capture(ctx, c, test, watch); err != nil {
		return result, err
	}
	responses := []*Response{result.Before}
	for len(result.Attempts) < mostAttempts {
		watch(Progress{Phase: Fitting})
		model, err := Fit(ctx, responses...)
		if err == nil && (model.Poor == "" || result.Model == nil) { // else the first model has other styles to offer
			result.Model = model
			result.Proposals, err = model.Propose(ctx)
		}
		if err != nil {
			return result, err
		}
		proposal, found := result.next(style)
		if !found {
			break
		}
		attempt, err := Verify(ctx, c, result.Before, proposal, watch)
		if err != nil {
			return result, err
		}
		result.Attempts = append(result.Attempts, attempt)
		if attempt.Response == nil {
			continue
		}
		if attempt.Better && (result.Best == nil || attempt.Response.settledBy() < result.Best.Response.settledBy()) {
			result.Best = &attempt
		}
		if enough := max(1.6**proposal.Metrics.Settling, result.Before.toBeat()/2); attempt.Better && attempt.Response.settledBy() < enough {
			break
		}
		responses = append(responses, attempt.Response)
	}
	return result, nil
}

// next returns the proposal of a style, or another if that is tried already or promises nothing.
func (r Result) next(style Style) (Proposal, bool) {
	order := []Style{style, Balanced, Stiff, Gentle}
	if slices.ContainsFunc(r.Attempts, func(a Attempt) bool { return a.Response == nil }) { // one was unstable
		order = []Style{Gentle}
	}
	for _, style := range order {
		for _, p := range r.Proposals {
			tried := slices.ContainsFunc(r.Attempts, func(a Attempt) bool { return a.Proposal.Gains == p.Gains })
			promising := p.Metrics.Settling != nil && *p.Metrics.Settling < clearlySooner*r.Before.toBeat()
			if p.Style == style && promising && !tried && p.Gains != r.Before.Loop.Gains {
				return p, true
			}
		}
	}
	return Proposal{}, false
}

// Verify repeats the test of an earlier response with a proposal's gains, and compares the two.
// Gains that are unstable give an Attempt that says so, if the axis has come back; not an error.
func Verify(ctx context.Context, c device.Controller, before *Response, p Proposal, watch func(Progress)) (Attempt, error) {
	test := before.Test
	test.Gains = &p.Gains
	after, err := Capture(ctx, c, test, func(now Progress) {
		if now.Phase = Verifying; watch != nil {
			watch(now)
		}
	})
	if errors.Is(err, device.ErrUnstable) && !errors.Is(err, device.ErrStopped) {
		if status, failed := c.Status(ctx, test.Axis); failed == nil && status[0].State == device.Ready {
			return Attempt{Proposal: p, Verdict: fmt.Sprintf("The test was stopped, and the old gains are back (%v).", err)}, nil
		}
	}
	if err != nil {
		return Attempt{}, err
	}
	if after.Metrics.Overshoot == nil && after.Metrics.Settling != nil && after.Agree && test.Kind == Step {
		if err := after.estimate(ctx, before); err != nil {
			return Attempt{}, err
		}
		after.explain()
	}
	attempt := Attempt{Proposal: p, Response: after}
	attempt.Better, attempt.Verdict = Better(after, before)
	return attempt, nil
}

// clearlySooner allows for the error of two measured settling times.
const clearlySooner = 0.9

// settledBy is the settling time of the slowest run, or infinite.
func (r *Response) settledBy() float64 {
	switch last := r.lastOutside(); {
	case r.Metrics.Settling != nil:
		return max(*r.Metrics.Settling, last-2*r.Jitter, r.firstSettling)
	case last < r.Window/2 && Band*r.size() >= 1:
		return max(last, r.firstSettling)
	}
	return math.Inf(1)
}

// toBeat is the settling time of the average run, or the least that it can be.
func (r *Response) toBeat() float64 {
	if r.Metrics.Settling != nil {
		return *r.Metrics.Settling
	}
	return r.lastOutside()
}

// Better reports whether one response is clearly better than an earlier one of the same test, and says why.
// It must settle sooner, overshoot by less than 5 %, and end within 1 % of the target.
func Better(after, before *Response) (better bool, verdict string) {
	a, b := after.Metrics, before.Metrics
	// An integral term that leaves the axis near the edge of the band may push it out after another history.
	allowed := max(2, Band*after.size()/2)
	if b.SteadyError != nil && after.Loop.Gains.I == 0 {
		allowed = max(allowed, math.Abs(*b.SteadyError))
	}
	switch {
	case after.Test.Kind != before.Test.Kind || after.size() != before.size():
		return false, "The two tests differ in kind or size, so they cannot be compared."
	case math.IsInf(after.settledBy(), 1):
		return false, "It does not settle within 2 % of the target."
	case after.settledBy() >= clearlySooner*before.toBeat():
		return false, "It does not settle clearly sooner."
	case a.Overshoot == nil:
		return false, "It is too fast for the line to show its overshoot."
	case *a.Overshoot >= mostOvershoot:
		return false, fmt.Sprintf("It overshoots by %.1f %%.", *a.Overshoot)
	case a.SteadyError == nil || math.Abs(*a.SteadyError) > allowed:
		return false, "It ends too far from the target."
	}
	return true, fmt.Sprintf("It settles sooner, within %.0f ms, and overshoots by %.1f %%.", 1000*after.settledBy(), *a.Overshoot)
}

// Plan plans to give the axis the gains that a response was measured with. Show
// the plan, and carry it out with paramset.Bench.Apply if the user agrees.
func Plan(ctx context.Context, bench paramset.Bench, r *Response, progress paramset.Progress) (*paramset.Plan, error) {
	before, err := bench.Snapshot(ctx, []device.Axis{r.Test.Axis}, progress)
	if err != nil {
		return nil, err
	}
	return paramset.PlanSection(before, r.Test.Axis, paramset.Section{Values: r.Loop.Values(r.Loop.Gains)}, "tune"), nil
}
