package ps

// fullOutput is the filter's result that gives full voltage. The manuals leave
// it out; this is the largest 16-bit number.
const fullOutput = 32767

// gains are the parameters of the servo filter.
type gains struct {
	kp, ki, kd       float64
	sumLimit         float64 // counts
	derivativeCycles int64
	maxOutput        float64 // percent
}

func (a *axis) gains() gains {
	return gains{
		kp: float64(a.RAM["FKP"]), ki: float64(a.RAM["FKI"]), kd: float64(a.RAM["FKD"]),
		sumLimit: float64(a.RAM["FIL"]), derivativeCycles: a.RAM["FDT"], maxOutput: float64(a.RAM["MAXOUT"]),
	}
}

// filter is the PID law of chapter 10.
type filter struct {
	Sum float64 // of the errors

	// The derivative term is renewed every FDT cycles and held in between.
	LastError, Difference float64
	Cycles                int64

	Output float64 // percent of full voltage
}

// sample takes one cycle's following error in counts.
func (f *filter) sample(e float64, g gains) {
	f.Sum = clamp(f.Sum+e, g.sumLimit)
	if f.Cycles++; f.Cycles >= g.derivativeCycles {
		f.Cycles, f.Difference, f.LastError = 0, e-f.LastError, e
	}
	f.Output = clamp((g.kp*e+g.kd*f.Difference+g.ki*f.Sum/256)*100/fullOutput, g.maxOutput)
}

// steady reports whether further samples of that error would change nothing.
func (f *filter) steady(e float64, g gains) bool {
	next := *f
	next.sample(e, g)
	return f.LastError == e && f.Difference == 0 && next.Output == f.Output && (next.Sum == f.Sum || g.ki == 0)
}

func clamp(value, limit float64) float64 { return min(max(value, -limit), limit) }
