package tuning

import (
	"context"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"stagewright/device"
	"stagewright/device/sim"
)

var (
	all  = flag.Bool("all", false, "measure every figure of docs/tuning.md, not a sample")
	seed = flag.Uint64("seed", 1, "of the plants and the jitter")
)

// heavy is the usual motor with four times the inertia.
func heavy() sim.Motor {
	m := sim.UsualMotor()
	m.MechanicalTime *= 4
	return m
}

func TestCaptureMatchesTheTrueTrajectory(t *testing.T) {
	loops := []struct {
		name string
		plant
	}{
		{"overdamped", plant{gains: device.Gains{P: 30, D: 400}}},
		{"well-damped", plant{motor: heavy(), gains: device.Gains{P: 30, D: 370}}},
		{"ringing at 10 Hz", plant{motor: heavy(), gains: device.Gains{P: 25, D: 5}}},
		{"ringing at 20 Hz", plant{gains: device.Gains{P: 25, I: 10, D: 5}}},
	}
	latches := map[sim.Latch]string{sim.LatchLate: "late", sim.LatchEarly: "early", sim.LatchMidway: "midway", sim.LatchAnywhere: "anywhere"}
	for i, loop := range loops {
		for latch := range sim.LatchAnywhere + 1 {
			for _, term := range []int{2, 0} {
				if !*all && (int(latch) != i%3 || term != 2*(i%2)) {
					continue
				}
				loop.latch, loop.setup, loop.seed = latch, fmt.Sprint("TERM=", term), *seed
				t.Run(fmt.Sprintf("%s,%s,%s", loop.name, latches[latch], loop.setup), func(t *testing.T) {
					onRig(t, loop.plant, func(r *rig) { r.checkCapture(loop.gains, latch != sim.LatchAnywhere) })
				})
			}
		}
	}
}

// checkCapture holds a capture to 2 points and 10 %. Where nothing tells the moment of a reading, it only reports.
func (r *rig) checkCapture(gains device.Gains, strict bool) {
	got, err := Capture(r.t.Context(), r.Controller, Test{Axis: servoAxis, Size: DefaultSize}, nil)
	r.must(err)
	want, m := r.truth(gains, int(DefaultSize), got.period), got.Metrics
	overshoot, settling := orNaN(m.Overshoot)-want.overshoot, 100*(orNaN(m.Settling)/want.settling-1)
	r.t.Logf("overshoot %.1f %% %+.1f, settling %.0f ms %+.1f %%, rise %.1f ms %+.0f %%, %.1f Hz, estimated %v, %.0f/s in %.0f s, blind %.0f ms, jitter %.1f ms, spread %.1f",
		want.overshoot, overshoot, 1000*want.settling, settling, 1000*want.rise, 100*(orNaN(m.Rise)/want.rise-1), orNaN(m.Ringing),
		m.Estimated, got.SampleRate, got.Took.Seconds(), 1000*got.Blind, 1000*got.Jitter, got.Spread)
	if got.SampleRate < 200 || got.Took >= 40*time.Second {
		r.t.Error("too few samples, or too slow")
	}
	if near := math.Abs(overshoot) <= 2 && math.Abs(settling) <= 10 && got.Agree; strict && !near {
		r.t.Errorf("off the truth, unknown, or in disagreement: %v", got.Notes)
	}
}

// randomPlant draws a motor, a line, and gains that are poor on it. Every other motor has something that the model lacks.
func randomPlant(n uint64) (p plant, about string) {
	random := rand.New(rand.NewPCG(*seed, n))
	between := func(low, high float64) float64 { return low * math.Pow(high/low, random.Float64()) }
	m := sim.Motor{NoLoadSpeed: between(60, 300), MechanicalTime: between(0.012, 0.12), ElectricalTime: between(0.0001, 0.0006), Friction: between(0.0005, 0.005)}
	switch about = "plain"; n % 8 {
	case 1:
		about, m.Stiction = "stiction", m.Friction*between(0.4, 1.2)
	case 3:
		about, m.LoadInertia, m.Resonance = "compliant load", between(0.2, 0.8), between(40, 120)
	case 5:
		about, m.LoadInertia, m.Resonance, m.Backlash = "backlash", between(0.2, 0.6), between(80, 200), between(2, 10)/2000
	case 7:
		about, m.ElectricalTime, m.Stiction = "current lag, stiction", between(0.001, 0.002), m.Friction/2
	}
	// One unit of output gives 2000 counts a turn × NoLoadSpeed / 32767 counts/s, after the mechanical time.
	inertia := m.MechanicalTime * (1 + m.LoadInertia)
	gain := 2000 * m.NoLoadSpeed / 32767 / inertia
	frequency := 2 * math.Pi * between(7, 16)
	creep := between(5, 12) // 1/s; how fast a sluggish loop closes in
	if n%3 == 0 {           // so much D is only stable well below the loop's delay
		frequency = min(frequency, math.Sqrt(creep*0.6/(m.ElectricalTime+0.0013)))
	}
	kp := math.Ceil(frequency * frequency / gain)
	gains := device.Gains{P: device.Raw(kp), I: device.Raw(kp * between(0.02, 0.2))}
	switch n % 3 {
	case 0:
		about += ", sluggish"
		gains.I, gains.D = 0, device.Raw(kp/creep/(5*256e-6))
	case 1:
		about += ", too much integral"
		gains.I, gains.D = device.Raw(math.Ceil(kp*between(0.4, 0.9))), device.Raw(0.6*frequency/gain/(5*256e-6))
	default:
		about += ", ringing"
		gains.D = device.Raw(0.15 * frequency / gain / (5 * 256e-6))
	}
	gains.D += device.Raw(kp * m.ElectricalTime / (5 * 256e-6)) // so that the lag doesn't make it unstable
	return plant{motor: m, gains: gains, seed: random.Uint64(), latch: sim.Latch(random.IntN(3)), setup: fmt.Sprint("TERM=", random.IntN(3))}, about
}

func TestTunerImprovesSeededPlants(t *testing.T) {
	if *all {
		tuneSeeded(t, 0, 20, 18, nil, false)
	} else {
		tuneSeeded(t, 1, 2, 1, nil, false)
	}
}

// misread is a controller whose law is not what its driver takes it for.
type misread struct {
	device.Controller
	device.Servo
	change func(*device.Loop)
}

func (m misread) Loop(ctx context.Context, axis device.Axis) (device.Loop, error) {
	loop, err := m.Servo.Loop(ctx, axis)
	m.change(&loop)
	return loop, err
}

func TestTunerOutlivesWrongAssumptions(t *testing.T) {
	if !*all {
		t.Skip("it takes a minute; run it with -all")
	}
	for name, change := range map[string]func(*device.Loop){
		"output 30 times too large": func(l *device.Loop) { l.OutputLimit *= 30 },
		"output 10 times too small": func(l *device.Loop) { l.OutputLimit /= 10 },
		"FDT without effect":        func(l *device.Loop) { l.DerivativeCycles = 5 },
		"D 2.5 times too weak":      func(l *device.Loop) { l.DerivativeCycles = 2 },
	} {
		t.Run(name, func(t *testing.T) { tuneSeeded(t, 0, 10, 8, change, name == "FDT without effect") })
	}
}

// tuneSeeded tunes the plants from first up to end, and judges the gains by the true trajectory.
func tuneSeeded(t *testing.T, first, end uint64, needed int, change func(*device.Loop), everyCycle bool) {
	improved := 0
	for n := first; n < end; n++ {
		p, about := randomPlant(n)
		if everyCycle {
			p.setup, p.gains.D = p.setup+" FDT3=1", min(5*p.gains.D, 32767)
		}
		t.Run(fmt.Sprint(n), func(t *testing.T) {
			onRig(t, p, func(r *rig) {
				began, controller := time.Now(), r.Controller
				if change != nil {
					controller = misread{controller, controller.(device.Servo), change}
				}
				result, err := Tune(r.t.Context(), controller, Test{Axis: servoAxis, Size: DefaultSize}, Balanced, nil)
				r.must(err)
				const watched = 3 // s
				took, before := time.Since(began), r.truth(p.gains, int(DefaultSize), watched)
				report := fmt.Sprintf("%s: %v %.0f %% %.0f ms, fit %.2f, %d tried in %.0f s", about, p.gains, before.overshoot, 1000*before.settling, result.Model.Quality, len(result.Attempts), took.Seconds())
				for _, a := range result.Attempts {
					if !a.Better {
						r.t.Log("rejected", a.Proposal.Gains, a.Verdict)
					}
				}
				if result.Best == nil {
					r.t.Logf("%s: left alone. %s", report, result.Model.Poor)
					return
				}
				after := r.truth(result.Best.Proposal.Gains, int(DefaultSize), watched)
				r.t.Logf("%s: %v %.1f %% %.0f ms, predicted %.0f ms", report, result.Best.Proposal.Gains, after.overshoot, 1000*after.settling, 1000*orNaN(result.Best.Proposal.Metrics.Settling))
				if after.overshoot < 5 && after.settling < before.settling {
					improved++
				} else {
					r.t.Error("the gains that it would keep are not better")
				}
			})
		})
	}
	if t.Logf("improved %d of %d", improved, end-first); improved < needed {
		t.Errorf("want %d", needed)
	}
}
