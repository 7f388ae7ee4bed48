package tuning

import (
	"cmp"
	"math"
	"slices"
)

// sample is a reading on the common time axis.
type sample struct {
	Point
	run int
}

// merged is runs laid over each other, all rising.
type merged struct {
	runs     []run
	latch    float64   // the share of an exchange after which the controller acts
	shifts   []float64 // of each run's start
	exchange float64   // the mean length of one

	samples []sample
	curve   curve
	width   float64
	noise   float64 // the variance of the samples about the curve
}

func positionsOf(r run) []reading { return r.positions }
func lagOf(r run) []reading       { return r.lag }

// stamp puts each reading at the same share of its exchange, and each run's start likewise.
// A start that got no reply is taken to have lasted as long as an average query.
func stamp(runs []run, of func(run) []reading, latch float64, shifts []float64) (samples []sample) {
	exchange := meanExchange(runs)
	for i, r := range runs {
		start := latch * cmp.Or(r.confirmed, exchange)
		if shifts != nil {
			start += shifts[i]
		}
		for _, p := range of(r) {
			if lasted := p.answered - p.asked; lasted < 1.6*exchange+0.004 { // or the computer was held up, and the time is lost
				samples = append(samples, sample{Point{p.asked + latch*lasted - start, p.value}, i})
			}
		}
	}
	slices.SortFunc(samples, func(a, b sample) int { return cmp.Compare(a.Time, b.Time) })
	return samples
}

func points(samples []sample) []Point {
	all := make([]Point, len(samples))
	for i, s := range samples {
		all[i] = s.Point
	}
	return all
}

// latches are the shares that are tried. Acting just before the reply is the likeliest.
var latches = []float64{1, 0, 0.5}

// merge finds when in an exchange the controller acts: at the share that makes the runs agree best.
// Where that makes no difference to the agreement, it makes none to the curve.
func merge(runs []run, window float64) merged {
	best := align(runs, window, latches[0])
	for _, latch := range latches[1:] {
		if m := align(runs, window, latch); m.noise < best.noise {
			best = m
		}
	}
	return best
}

// withoutStrays drops the odd run that no shift lays on the others: its start was held up, unseen for lack of a reply.
// Where more than a few are that far off, they are the axis's doing, and all stay.
func withoutStrays(runs []run, window, size float64) []run {
	samples, exchange := within(stamp(runs, positionsOf, 0.5, nil), window), meanExchange(runs)
	misses := make([]float64, len(runs))
	for i := range runs {
		others := slices.DeleteFunc(slices.Clone(samples), func(s sample) bool { return s.run == i })
		c := smooth(others, exchange/4)
		misses[i] = math.Inf(1)
		for shift := -0.6 * exchange; shift <= 0.6*exchange; shift += exchange / 20 {
			sum := 0.0
			for _, s := range samples {
				if s.run == i && s.Time >= c.start+exchange/4 {
					sum += (s.Value - c.at(s.Time+shift)) * (s.Value - c.at(s.Time+shift))
				}
			}
			misses[i] = min(misses[i], math.Sqrt(sum))
		}
	}
	usual := slices.Sorted(slices.Values(misses))[len(misses)/2]
	var kept []run
	for i, r := range runs {
		if misses[i] <= 4*usual+0.1*size {
			kept = append(kept, r)
		}
	}
	if len(runs)-len(kept) > max(1, len(runs)/10) {
		return runs
	}
	return kept
}

// align shifts each run, within the uncertainty of its start, onto the curve of all.
func align(runs []run, window, latch float64) merged {
	const rounds = 12
	m := merged{runs: runs, latch: latch, shifts: make([]float64, len(runs)), exchange: meanExchange(runs)}
	for round := 0; ; round++ {
		m.restamp(window)
		if round%4 == 0 {
			m.chooseWidth()
		}
		if m.smooth(); round == rounds {
			return m
		}
		// Among the very first samples the curve is little more than themselves, so it would hold a run wherever that lies.
		m.shift(m.samples[min(2*unsupported, len(m.runs)/4):])
	}
}

// alignTo is merge with a guide: a curve that also covers the time in which samples are scarce.
func (m merged) alignTo(guide curve, window float64) merged {
	var best merged
	for _, latch := range latches {
		next := m
		next.latch, next.shifts, next.curve = latch, make([]float64, len(m.runs)), guide
		next.restamp(window)
		next.shift(next.samples)
		next.restamp(window)
		if next.noise = scatterAbout(guide, next.samples); best.runs == nil || next.noise < best.noise {
			best = next
		}
	}
	best.chooseWidth()
	best.smooth()
	return best
}

func (m *merged) restamp(window float64) {
	m.samples = within(stamp(m.runs, positionsOf, m.latch, m.shifts), window)
}

func (m *merged) chooseWidth() {
	if m.width = bestWidth(m.samples); m.curve.values != nil { // a narrower one would follow the jitter
		m.width = max(m.width, 2.5*m.jitter())
	}
}

func (m *merged) smooth() {
	m.curve = smooth(m.samples, m.width)
	m.noise = scatterAbout(m.curve, m.samples[unsupported:])
}

// scatterAbout returns the mean square by which samples miss a curve.
func scatterAbout(c curve, samples []sample) (variance float64) {
	for _, s := range samples {
		miss := s.Value - c.at(s.Time)
		variance += miss * miss / float64(len(samples))
	}
	return variance
}

// within drops the samples past the window, which only the longest runs have.
func within(samples []sample, window float64) []sample {
	if end := slices.IndexFunc(samples, func(s sample) bool { return s.Time > window }); end > 1 {
		return samples[:end]
	}
	return samples
}

// shift moves each run to where those of its samples lie best on the curve.
func (m *merged) shift(samples []sample) {
	byRun := make([][]Point, len(m.runs))
	for _, s := range samples {
		byRun[s.run] = append(byRun[s.run], s.Point)
	}
	// The misses gather where the axis moves, so they are larger there than on average.
	variance, likely := max(0.3, 3*m.noise), m.exchange/4
	for i, own := range byRun {
		cost := func(shift float64) float64 {
			sum := 0.0
			for _, p := range own {
				miss := p.Value - m.curve.at(p.Time+m.shifts[i]-shift)
				sum += miss * miss
			}
			return sum/variance + shift*shift/(likely*likely)
		}
		best, least := 0.0, cost(0)
		reach := 0.6 * max(m.exchange, m.runs[i].confirmed)
		for _, step := range []float64{reach / 10, reach / 100} {
			centre := best
			for n := -10.0; n <= 10; n++ {
				if c := cost(centre + n*step); c < least && math.Abs(centre+n*step) <= reach {
					best, least = centre+n*step, c
				}
			}
		}
		m.shifts[i] = best
	}
	// The data can't tell a shift of all runs together, so that stays as stamped.
	common := mean(m.shifts)
	for i := range m.shifts {
		m.shifts[i] -= common
	}
}

// jitter returns the error of the time stamps that explains why the steep parts scatter more than the flat ones.
func (m *merged) jitter() float64 {
	const (
		rounding = 0.4 // counts
		steep    = 500 // counts/s; on a gentler slope the rounding hides a millisecond
	)
	var slips []float64
	begun := make([]bool, len(m.runs))
	for _, s := range m.samples {
		// A run's shift has taken up the error of its first sample.
		if slope := math.Abs(m.curve.slope(s.Time)); slope > steep && begun[s.run] {
			slips = append(slips, max(0, math.Abs(s.Value-m.curve.at(s.Time))-rounding)/slope)
		}
		begun[s.run] = true
	}
	if len(slips) < 8 {
		return 0
	}
	slices.Sort(slips)
	return min(slips[len(slips)*68/100], m.exchange/math.Sqrt(12)) // at most anywhere within the exchange
}

// spread returns how far the worst twentieth of the samples lies from the curve, when each may slip by its jitter.
func (m *merged) spread(jitter float64) float64 {
	slip := 2*jitter + 0.0005
	misses := make([]float64, len(m.samples))
	for i, s := range m.samples {
		low, high := math.Inf(1), math.Inf(-1)
		for n := -4.0; n <= 4; n++ {
			value := m.curve.at(s.Time + slip*n/4)
			low, high = min(low, value), max(high, value)
		}
		misses[i] = max(0, s.Value-high, low-s.Value)
	}
	slices.Sort(misses)
	return misses[len(misses)*19/20]
}

// newTrace wraps a curve and its samples up, with the sign of the step.
func newTrace(samples []sample, c curve, width, sign float64) Trace {
	low, high := c.points(), c.points()
	reach := max(width, 4*(c.end()-c.start)/float64(len(samples)))
	for _, s := range samples {
		miss := s.Value - c.at(s.Time)
		for i := max(0, int((s.Time-reach-c.start)/c.step)); i < len(low) && c.time(i) <= s.Time+reach; i++ {
			low[i].Value, high[i].Value = min(low[i].Value, c.values[i]+miss), max(high[i].Value, c.values[i]+miss)
		}
	}
	if sign < 0 {
		low, high = high, low
	}
	return Trace{Raw: scaled(points(samples), sign), Curve: scaled(c.points(), sign), Low: scaled(low, sign), High: scaled(high, sign)}
}
