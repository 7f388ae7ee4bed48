package tuning

import (
	"context"
	"errors"
	"math"
	"slices"

	"stagewright/device"
)

// goodFit is the least Model.Quality from which gains are proposed.
const goodFit = 0.8

// Model is a motor fitted to responses, under the controller's own PID law.
type Model struct {
	// Quality is 1 less the model's miss as a share of the measured motion, both
	// as root mean squares. It is 1 for a perfect fit, and never below 0.
	Quality float64
	// Poor says in a sentence why no gains can be proposed. It is empty for a good fit.
	Poor string

	Gain     float64 // counts/s² for one unit of the law's output
	Damping  float64 // 1/s
	Friction float64 // in units of the output

	motor motor
	delay float64   // of the base's start against its stamps
	base  *Response // whose loop and step the predictions are for
}

// Prediction is the step that a Model expects.
type Prediction struct {
	Gains   device.Gains
	Curve   []Point
	Metrics Metrics
}

// Fit fits one motor to responses of the same axis. More of them, with different gains,
// tell more. The model predicts the test of the first. It takes up to a few seconds.
func Fit(ctx context.Context, responses ...*Response) (*Model, error) {
	if len(responses) == 0 || slices.ContainsFunc(responses, func(r *Response) bool { return r == nil || len(r.merged.samples) == 0 }) {
		return nil, errors.New("a fit needs responses from Capture")
	}
	if len(responses) == 1 {
		return fit(ctx, responses, usualPrior, responses[0].fitted)
	}
	return fit(ctx, responses, usualPrior, nil)
}

// Predict returns the response to expect from gains. With the measured gains it is the fitted curve.
func (m *Model) Predict(g device.Gains) Prediction {
	c := m.motor.respond(m.base, g, m.base.Window, m.base.period)
	p := Prediction{Gains: g, Metrics: metricsOf(c, m.base.size(), 0), Curve: scaled(c.points(), m.base.sign())}
	if steady := p.Metrics.SteadyError; steady != nil {
		*steady = *steady*m.base.sign() + 0
	}
	return p
}

// prior is what is assumed of the things that one response hardly shows. The data can overrule it.
type prior struct{ lag, limitScale, derivativeScale float64 }

var (
	usualPrior = prior{lag: 0.0005, limitScale: 1, derivativeScale: 1}
	otherPrior = prior{lag: 0.0015, limitScale: 0.5, derivativeScale: 0.6}
)

// problem is a fit in terms of a vector: the logarithms of the motor's six
// values, and then each response's error in the time of its start.
type problem struct {
	responses  []*Response
	prior      prior
	everyCycle bool
}

const (
	motorValues = 6
	delayUnit   = 0.005 // s; it gives the delays the scale of the logarithms
)

func (p problem) vector(m motor) []float64 {
	x := make([]float64, motorValues+len(p.responses))
	for i, value := range []float64{m.gain, m.damping, m.friction, m.lag, m.limitScale, m.derivativeScale} {
		x[i] = math.Log(value)
	}
	return x
}

func (p problem) motor(x []float64) motor {
	value := func(i int) float64 { return math.Exp(clamp(x[i], 25)) }
	m := motor{gain: value(0), damping: value(1), friction: value(2), lag: value(3), limitScale: 1, derivativeScale: 1, everyCycle: p.everyCycle}
	loop := m.law(p.responses[0].Loop)
	if loop.OutputLimitAssumed {
		m.limitScale = value(4)
	}
	if loop.DerivativeCycles > 1 {
		m.derivativeScale = value(5)
	}
	return m
}

// miss returns the mean square by which the model misses the ith response, beyond the samples' own scatter.
func (p problem) miss(x []float64, i int) float64 {
	r := p.responses[i]
	c, delay := p.motor(x).respond(r, r.Loop.Gains, r.Window, r.period), x[motorValues+i]*delayUnit
	at := func(t float64) float64 { return c.at(max(0, t-delay)) }
	// Against jittered stamps, the sharp curve would fit worse than one that is too well damped.
	blur := math.Sqrt(3) * r.Jitter
	sum := 0.0
	samples := r.merged.samples[unsupported:]
	for _, s := range samples {
		expected := at(s.Time)
		if blur > c.step {
			expected = (at(s.Time-blur) + 4*expected + at(s.Time+blur)) / 6
		}
		sum += (s.Value - expected) * (s.Value - expected)
	}
	return sum / float64(len(samples))
}

// cost is a negative log likelihood. A model's misses are far from independent, so a response counts as a few samples only.
func (p problem) cost(x []float64) float64 {
	const weight = 12
	square := func(v float64) float64 { return v * v }
	cost := (square((x[3]-math.Log(p.prior.lag))/1.0) + square((x[4]-math.Log(p.prior.limitScale))/1.5) + square((x[5]-math.Log(p.prior.derivativeScale))/0.5)) / 2
	if p.everyCycle { // it takes clear evidence: believed wrongly, it leads to several times too much D
		cost += 1.5 * weight
	}
	for i, r := range p.responses {
		floor := square(0.002 * r.size())
		cost += weight*math.Log(p.miss(x, i)+floor) + 2*math.Log1p(square(x[motorValues+i]*delayUnit/(0.002+r.Jitter)))
	}
	if math.IsNaN(cost) {
		return math.MaxFloat64
	}
	return cost
}

func (p problem) model(x []float64) *Model {
	m := &Model{motor: p.motor(x), base: p.responses[0], delay: x[motorValues] * delayUnit}
	m.Gain, m.Damping, m.Friction = m.motor.gain, m.motor.damping, m.motor.friction
	var miss, motion, scatter float64
	for i, r := range p.responses {
		miss += max(0, p.miss(x, i)-r.merged.noise)
		scatter += r.Spread * r.Spread / 4 // it is about two standard deviations
		values := r.merged.curve.values
		for _, value := range values {
			motion += math.Pow(value-values[len(values)-1], 2) / float64(len(values))
		}
	}
	if motion > 0 {
		m.Quality = max(0, 1-math.Sqrt(miss/motion))
	}
	switch {
	case !slices.ContainsFunc(p.responses, (*Response).showsMotion):
		m.Quality, m.Poor = 0, "The samples show too little motion to fit a model to."
	case m.Quality < goodFit:
		m.Poor = "The motor model does not fit the response. A loose or springy load does that, and so does a step that is small against friction."
	case scatter > motion/4:
		m.Poor = "The runs differ too much for one model to stand for them."
	}
	return m
}
