package tuning

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"stagewright/device"
)

// Style is how hard a proposal drives the loop.
type Style string

// The styles.
const (
	Gentle   Style = "gentle"
	Balanced Style = "balanced"
	Stiff    Style = "stiff"
)

// Styles returns them from the softest to the hardest.
func Styles() []Style { return []Style{Gentle, Balanced, Stiff} }

// Proposal is gains with the response to expect from them.
type Proposal struct {
	Style Style
	Prediction
}

// aim is what a style asks for.
type aim struct {
	// slowness is the earliest time to reach 90 %, in blind times: a faster step could not be verified.
	slowness float64
	// sensitivity bounds how much the loop amplifies a disturbance at any frequency.
	sensitivity float64
	// crossover, in rad/s, keeps the loop below resonances that the line is too slow to show.
	crossover float64
}

var aims = map[Style]aim{Gentle: {2.4, 1.25, 150}, Balanced: {1.5, 1.4, 280}, Stiff: {1.15, 1.6, 450}}

// Propose returns gains of each style, or none if the fit is poor.
func (m *Model) Propose(ctx context.Context) ([]Proposal, error) {
	if m.Poor != "" {
		return nil, nil
	}
	d := designer{Model: m, toBeat: m.base.toBeat(), known: map[device.Gains]outlook{}}
	d.tabulate()
	d.proven = max(1, d.assess(m.base.Loop.Gains).crossover/aims[Balanced].crossover)
	grid := d.grid()
	var proposals []Proposal
	for _, style := range Styles() {
		gains, err := d.search(ctx, grid, aims[style])
		if err != nil {
			return nil, err
		}
		proposals = append(proposals, Proposal{style, m.Predict(gains)})
	}
	return proposals, nil
}

// outlook is how gains do on the model, and at worst on motors that are a little different.
type outlook struct {
	sensitivity, crossover        float64
	reach                         float64 // the time to 90 %
	settling, overshoot, standoff float64
}

// designer searches gains for one model.
type designer struct {
	*Model
	toBeat float64
	proven float64 // a factor on the crossovers, where the measured loop has run stably above them
	known  map[device.Gains]outlook
	// The open loop's frequency response to one unit of each gain.
	frequencies []float64
	p, i, d     []complex128
}

func (d *designer) tabulate() {
	loop, m := d.motor.law(d.base.Loop), d.motor
	cycle := loop.Cycle.Seconds()
	slow, interval := cycle*float64(max(1, loop.SlowCycles)), cycle*float64(max(1, loop.DerivativeCycles))
	hold := cycle
	if loop.HeldDerivative {
		hold = interval
	}
	for w := 1.0; w < math.Pi/cycle; w *= 1.12 {
		s := complex(0, w)
		delay := func(t float64) complex128 { return cmplx.Rect(1, -w*t) }
		plant := complex(m.gain, 0) / (s * complex(m.damping, w) * complex(1, w*m.lag))
		d.frequencies = append(d.frequencies, w)
		d.p = append(d.p, plant*delay(slow/2))
		d.i = append(d.i, plant/(s*complex(256*slow, 0)))
		d.d = append(d.d, plant*complex(m.derivativeScale, 0)*(1-delay(interval))*delay(hold/2))
	}
}

func (d *designer) assess(g device.Gains) outlook {
	o, known := d.known[g]
	if known {
		return o
	}
	o.crossover = d.frequencies[0]
	for k, w := range d.frequencies {
		open := complex(float64(g.P), 0)*d.p[k] + complex(float64(g.I), 0)*d.i[k] + complex(float64(g.D), 0)*d.d[k]
		o.sensitivity = max(o.sensitivity, 1/cmplx.Abs(1+open))
		if size := cmplx.Abs(open); size >= 1 {
			o.crossover = w * min(size, 1.12)
		}
	}
	window, size := min(max(0.6, d.base.Window), 1.2), d.base.size()
	lively, sluggish := d.motor, d.motor
	// Friction can't be counted on to stop an overshoot: the integral may have taken it up before the step.
	lively.gain, lively.damping, lively.friction = 1.05*lively.gain, 0.9*lively.damping, 0.1*lively.friction
	sluggish.gain, sluggish.damping, sluggish.friction = 0.9*sluggish.gain, 1.05*sluggish.damping, 2.2*sluggish.friction
	if d.base.Loop.OutputLimitAssumed {
		lively.limitScale, sluggish.limitScale = 1.3*lively.limitScale, sluggish.limitScale/1.3
	}
	for n, m := range []motor{d.motor, lively, sluggish} {
		// Most of the grid is hopeless, and not worth all three runs.
		if o.sensitivity > 2.5 || o.overshoot > 25 {
			o.settling, o.reach = 2*window, window
			break
		}
		period := window
		if m == lively { // after a long rest, no integral is left over to offset the new one
			period = 0
		}
		c := m.respond(d.base, g, window, period)
		settled, reach := 2*window, window
		if t := settling(c, size); t != nil {
			settled = *t
		}
		if t := crossing(c, 0.9*size); t != nil {
			reach = *t
		}
		if n == 0 {
			o.reach = reach
		}
		o.settling, o.overshoot = max(o.settling, settled), max(o.overshoot, 100*(slices.Max(c.values)/size-1))
		o.standoff = max(o.standoff, math.Abs(c.values[len(c.values)-1]-size))
	}
	d.known[g] = o
	return o
}

// cost is the logarithm of the settling time, with penalties for missing the aim.
func (d *designer) cost(g device.Gains, a aim) float64 {
	o := d.assess(g)
	over := func(value, limit float64) float64 { return max(0, math.Log(value/limit)) }
	cost := math.Log(o.settling) + 0.05*math.Log(o.crossover) +
		4*over(d.earliest(a), max(o.reach, 1e-4)) +
		0.5*max(0, o.overshoot-1) +
		0.6*over(o.standoff, max(1, 0.003*d.base.size())) +
		8*over(o.sensitivity, a.sensitivity) + over(o.crossover, a.crossover*d.proven)
	if g.I == 0 { // the model knows of no constant load, which only the integral term takes up
		cost += 0.25
	}
	return cost
}

// earliest returns when a step may reach 90 %. It gives way where the measured loop is almost that fast already.
func (d *designer) earliest(a aim) float64 {
	const shortestBlind = 0.015 // s; so that the styles differ on a fast line too
	return a.slowness * max(0.65*d.base.Blind, min(d.base.Blind, d.toBeat/4), shortestBlind)
}

func inRange(p *device.Parameter, value float64) device.Raw {
	return device.Raw(min(max(math.Round(value), float64(p.Range[0])), float64(p.Range[1])))
}

// grid spans natural frequencies of 10 to 700 rad/s, each with a range of damping and of integral times.
func (d *designer) grid() (all []device.Gains) {
	loop, m := d.motor.law(d.base.Loop), d.motor
	cycle := loop.Cycle.Seconds()
	perD := m.gain * m.derivativeScale * cycle * float64(max(1, loop.DerivativeCycles)) // 1/s of damping
	for frequency := 10.0; frequency < 700; frequency *= 1.25 {
		p := max(1, inRange(loop.P, frequency*frequency/m.gain))
		for ratio := 0.6; ratio < 5; ratio *= 1.3 {
			damping := 2*ratio*math.Sqrt(m.gain*float64(p)) - m.damping
			for _, integralTime := range []float64{math.Inf(1), 2, 0.2} {
				i := math.Ceil(float64(p) * 256 * cycle * float64(max(1, loop.SlowCycles)) / integralTime)
				all = append(all, device.Gains{P: p, I: inRange(loop.I, i), D: inRange(loop.D, damping/perD)})
			}
		}
	}
	return all
}

// search takes the best of the grid, and improves it in ever smaller strides.
func (d *designer) search(ctx context.Context, grid []device.Gains, a aim) (best device.Gains, err error) {
	least := math.Inf(1)
	try := func(g device.Gains) bool {
		if ctx.Err() != nil || g.P < 1 {
			return false
		}
		cost := d.cost(g, a)
		if cost >= least {
			return false
		}
		best, least = g, cost
		return true
	}
	for _, g := range grid {
		try(g)
	}
	loop := d.base.Loop
	for _, stride := range []float64{0.25, 0.1, 0.04} {
		nudge := func(p *device.Parameter, value device.Raw, way float64) device.Raw {
			return inRange(p, float64(value)+way*max(1, stride*float64(value)))
		}
		for improved := true; improved; {
			improved = false
			for _, way := range [][3]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}} {
				for _, sign := range []float64{1, -1} {
					improved = try(device.Gains{
						P: nudge(loop.P, best.P, sign*way[0]), I: nudge(loop.I, best.I, sign*way[1]), D: nudge(loop.D, best.D, sign*way[2]),
					}) || improved
				}
			}
		}
	}
	return best, context.Cause(ctx)
}
