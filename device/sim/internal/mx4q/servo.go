package mx4q

import (
	"math"
	"time"

	"stagewright/device/sim/internal/mech"
)

const (
	tickTime      = 256 * time.Microsecond // of the D term
	ticksPerCycle = 4
	cycleSeconds  = float64(ticksPerCycle*tickTime) / float64(time.Second)
)

// The output is the current setpoint in the unit of Y, 10 V / 128.
const (
	fullOutput  = 128
	ratedOutput = 64
	dacSteps    = 16 // per unit

	// overcurrentArea is the seconds for which twice the rated current may flow.
	overcurrentArea = 1.5
)

// The motor is mech.Rotor behind a current amplifier, with a heavier load.
const (
	drivePerOutput = 0.005 // the share of full voltage that drives one unit of current
	backEMF        = 0.55  // the share of full voltage at mech.NoLoadSpeed; the rest is viscous loss
	inertia        = 7     // times the rotor's own
	slideFriction  = 3     // in units of the output
)

// servo is the position loop and its motor.
type servo struct {
	Rotor  mech.Rotor
	Filter filter
	Tick   int // within the cycle

	peakOutput float64
}

// filter is the PID law of section 3.9, in the units of the command C.
type filter struct {
	Lags        [ticksPerCycle]int64 // at each tick of the last cycle
	Sum         int64
	Output      float64
	Overcurrent float64 // the used part of overcurrentArea
}

func (f *filter) sample(tick int, lag int64, r *registers) {
	change := lag - f.Lags[tick]
	f.Lags[tick] = lag
	if tick == 0 {
		f.Sum = min(max(f.Sum+lag, -r.integralLimit()), r.integralLimit())
	}
	output := float64(r.kp()*f.Lags[0]+r.kd()*change) + float64(r.ki()*f.Sum)/256
	limit := float64(r.Y)
	if f.Overcurrent >= overcurrentArea {
		limit = min(limit, ratedOutput)
	}
	f.Output = math.Trunc(min(max(output, -limit), limit)*dacSteps) / dacSteps
	excess := (math.Abs(f.Output)/ratedOutput - 1) * tickTime.Seconds()
	f.Overcurrent = min(max(f.Overcurrent+excess, 0), overcurrentArea)
}

// drive runs the motor for one tick and returns its turns. Stretching the rotor's time multiplies its inertia.
func (s *servo) drive() float64 {
	r, output := &s.Rotor, s.Filter.Output
	direction := math.Copysign(1, r.Speed)
	if r.Speed == 0 {
		if math.Abs(output) <= slideFriction {
			return 0
		}
		direction = math.Copysign(1, output)
	}
	// The amplifier makes up for the back EMF and the winding's inductance.
	r.Drive = min(max((output-direction*slideFriction)*drivePerOutput+backEMF*r.Speed/mech.NoLoadSpeed, -1), 1)
	turns := r.Run(r.Drive, tickTime.Seconds()/inertia) * inertia
	if r.Speed*direction < 0 {
		r.Speed = 0
	}
	return turns
}

// motorVelocity is the truth, whatever the encoder says.
func (u *unit) motorVelocity() float64 {
	return u.Servo.Rotor.Speed * u.Slide.CountsPerTurn * cycleSeconds
}

func (u *unit) tick() {
	s := &u.Servo
	u.moveSlide(s.drive() * u.Slide.CountsPerTurn)
	s.Tick = (s.Tick + 1) % ticksPerCycle
	if !u.powered() {
		return
	}
	u.followSearch()
	if s.Tick == 0 {
		u.stepProfile()
		u.followWheel()
		u.supervise()
	}
	s.Filter.sample(s.Tick, u.lag(), &u.Registers)
	s.peakOutput = max(s.peakOutput, math.Abs(s.Filter.Output))
}

func (u *unit) moveSlide(counts float64) {
	if counts == 0 {
		return
	}
	u.count(u.Slide.Move(counts) * u.Slide.Faults.EncoderSense())
	if rotor := &u.Servo.Rotor; u.Slide.Blocked(mech.SideAhead(rotor.Speed)) {
		rotor.Speed = 0
	}
	u.senseLimits()
}
