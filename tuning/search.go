package tuning

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"
)

// candidate is a place in the search for a motor.
type candidate struct {
	problem
	x     []float64
	score float64 // its cost
}

func byScore(a, b candidate) int { return cmp.Compare(a.score, b.score) }

func (p problem) candidate(m motor) candidate {
	p.everyCycle = m.everyCycle
	x := p.vector(m)
	return candidate{p, x, p.cost(x)}
}

// fit searches from start, or everywhere if that is nil.
func fit(ctx context.Context, responses []*Response, guess prior, start *motor) (*Model, error) {
	p := problem{responses: responses, prior: guess}
	var found []candidate
	if start != nil {
		found = []candidate{p.candidate(*start)}
	} else {
		found = p.seeds(ctx, false)
		if loop := responses[0].Loop; loop.HeldDerivative && loop.DerivativeCycles > 1 {
			found = append(found, p.seeds(ctx, true)...)
		}
	}
	for i := range found {
		if err := found[i].improve(ctx, &optimize.NelderMead{SimplexSize: 0.4}, 150); err != nil {
			return nil, err
		}
	}
	// Sticking and slipping make the cost rugged, which traps a simplex but not an evolution strategy.
	best := slices.MinFunc(found, byScore)
	if err := best.improve(ctx, &optimize.CmaEsChol{InitCholesky: p.strides(), Population: 16, Src: rand.NewPCG(1, 1)}, 1200); err != nil {
		return nil, err
	}
	return best.model(best.x), nil
}

// seeds returns the best few of a coarse grid of motors, since a wrong frequency is a trap for any
// local search. The grid is in terms of the loop's own frequencies, so it presumes no kind of motor.
func (p problem) seeds(ctx context.Context, everyCycle bool) (best []candidate) {
	const few = 3
	r := p.responses[0]
	kp, assumed := float64(max(1, r.Loop.Gains.P)), max(1, r.Loop.OutputLimit)
	limits := []float64{1}
	if saturating := kp * r.size() / assumed; r.Loop.OutputLimitAssumed && saturating > 1.5 {
		limits = append(limits, saturating)
	} else if r.Loop.OutputLimitAssumed {
		limits = append(limits, 0.3*saturating)
	}
	for _, limit := range limits {
		friction := min(0.01*kp*r.size(), 0.05*limit*assumed)
		for _, dampings := range [][]float64{{3, 15}, {50, 200}} {
			seed := candidate{problem: p, score: math.Inf(1)}
			for frequency := 4.0; frequency < 3000 && (seed.x == nil || ctx.Err() == nil); frequency *= 1.15 { // rad/s
				for _, damping := range dampings {
					if c := p.candidate(motor{frequency * frequency / kp, damping, friction, p.prior.lag, limit, p.prior.derivativeScale, everyCycle}); c.score < seed.score {
						seed = c
					}
				}
			}
			best = append(best, seed)
		}
	}
	slices.SortFunc(best, byScore)
	best = best[:min(few, len(best))]
	for _, r := range p.responses {
		if r.fitted != nil {
			m := *r.fitted
			m.everyCycle = everyCycle
			best = append(best, p.candidate(m))
		}
	}
	return best
}

// strides returns how widely each value is varied at first. The ringing pins the gain down best.
func (p problem) strides() *mat.Cholesky {
	variances := slices.Repeat([]float64{0.04}, motorValues+len(p.responses))
	copy(variances, []float64{0.005, 0.02, 0.25, 0.1, 0.25, 0.05})
	var strides mat.Cholesky
	strides.Factorize(mat.NewDiagDense(len(variances), variances))
	return &strides
}

func (c *candidate) improve(ctx context.Context, method optimize.Method, evaluations int) error {
	result, err := optimize.Minimize(optimize.Problem{
		Func:   c.cost,
		Status: func() (optimize.Status, error) { return optimize.NotTerminated, context.Cause(ctx) },
	}, c.x, &optimize.Settings{
		FuncEvaluations: evaluations,
		Converger:       &optimize.FunctionConverge{Absolute: 0.02, Iterations: 50},
	}, method)
	if err == nil && result.F < c.score {
		c.x, c.score = result.X, result.F
	}
	return err
}
