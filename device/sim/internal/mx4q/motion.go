package mx4q

import (
	"math"

	"stagewright/device/sim/internal/mech"
)

// halfScale is the length of the scale on either side of zero.
const halfScale = 1 << 23

// phase is what the profile generator is doing.
type phase int

const (
	holding    phase = iota
	travelling       // to the Goal, or interrupted on the way by a Speed of 0
	turning          // at a velocity
	leavingPreReference
	seekingPreReference
	settlingOnPreReference
	seekingIndex
)

// motion is the profile generator. It works with the values that were loaded when it started.
type motion struct {
	Phase        phase
	Profile      mech.Profile
	Goal         int64
	Speed        float64 // signed, except when travelling
	Acceleration float64
	Home         bool // started by H
	Stopped      bool // by the Stop input
	Search       search
}

func (u *unit) moving() bool {
	m := &u.Motion
	return m.Phase != holding && (m.Speed != 0 || m.Profile.Velocity != 0 || m.Phase == settlingOnPreReference)
}

func (u *unit) inWindow() bool { return abs(u.lag()) <= u.Registers.targetWindow() }

func (u *unit) onTarget() bool { return u.powered() && u.Motion.Phase == holding && u.inWindow() }

func (u *unit) holdAt(position int64) {
	u.Motion = motion{Profile: mech.Profile{Position: float64(position)}, Goal: position}
}

// halt stops the profile without a ramp. A motor that lags still catches up with it.
func (u *unit) halt() { u.holdAt(nearest(u.Motion.Profile.Position)) }

// loadedSpeed is V, or 0 if that is below A.
func (u *unit) loadedSpeed() float64 {
	if u.Registers.V < u.Registers.A {
		return 0
	}
	return float64(u.Registers.V) / 256
}

// takeAcceleration lets A come into force where it may: at a standstill, and at a constant velocity in M2.
func (u *unit) takeAcceleration() {
	if m := &u.Motion; m.Profile.Velocity == 0 || m.Phase == turning && m.Profile.Velocity == m.Speed {
		m.Acceleration = float64(u.Registers.A) / 256
	}
}

func (u *unit) begin(p phase, speed float64) {
	u.takeAcceleration()
	u.Motion.Phase, u.Motion.Speed, u.Motion.Home, u.Motion.Stopped = p, speed, false, false
}

func (u *unit) travel(goal int64) {
	u.begin(travelling, u.loadedSpeed())
	u.Motion.Goal = goal
}

// start is G.
func (u *unit) start() error {
	if !u.powered() {
		return errNoTorque
	}
	if u.Outside.Stop {
		return errStopInput
	}
	if u.Mode == velocityMode {
		velocity := u.loadedSpeed()
		if u.Backward {
			velocity = -velocity
		}
		if u.blocked(velocity) {
			return errBlocked
		}
		u.begin(turning, velocity)
		return nil
	}
	goal := u.nextGoal()
	switch {
	case u.beyondSoftLimits(goal):
		u.Errors |= tarErr
		return refusal("the target is beyond a software limit")
	case u.blocked(float64(goal - nearest(u.Motion.Profile.Position))):
		return errBlocked
	}
	u.travel(goal)
	return nil
}

const (
	errNoTorque  = refusal("the motor has no torque; send M1 first")
	errStopInput = refusal("the Stop input is active")
	errBlocked   = refusal("a limit switch has blocked the motion; F-30 releases it")
)

func (u *unit) nextGoal() int64 {
	m := &u.Motion
	switch {
	case !u.Jumps:
		return u.T
	case u.onTarget(), u.Mode == flyMode && u.loadedSpeed() != 0 && (m.Speed != 0 || m.Phase == holding):
		return m.Goal + u.Registers.J
	}
	return m.Goal // a jump under way changes its speed, is interrupted or is resumed
}

func (u *unit) beyondSoftLimits(position int64) bool {
	r := &u.Registers
	return r.F&swLiEn != 0 && (position < r.L || position >= r.U)
}

// goHome is H.
func (u *unit) goHome() error {
	switch {
	case !u.powered():
		return errNoTorque
	case u.Outside.Stop:
		return errStopInput
	case u.Registers.F&(posBlk|negBlk) != 0:
		return errBlocked
	case u.onAnyLimit():
		return refusal("a limit switch is active")
	}
	u.travel(0)
	u.Motion.Home = true
	return nil
}

// segment returns the stretch that the profile is on, and false once the motion is over.
func (u *unit) segment() (mech.Segment, bool) {
	m := &u.Motion
	ramps := mech.Ramps{Acceleration: m.Acceleration, Deceleration: m.Acceleration}
	switch {
	case m.Phase == holding, m.Phase == settlingOnPreReference:
		return mech.Standstill(), true
	case m.Speed == 0 && m.Profile.Velocity == 0:
		interrupted := m.Phase != turning && (m.Phase != travelling || nearest(m.Profile.Position) != m.Goal)
		return mech.Standstill(), interrupted
	case m.Phase == travelling && m.Speed != 0:
		return m.Profile.Toward(float64(m.Goal), m.Speed, ramps)
	}
	return m.Profile.AtVelocity(m.Speed, ramps), true
}

// stepProfile moves the setpoint on by one cycle.
func (u *unit) stepProfile() {
	const mostSegments = 8
	m, rest := &u.Motion, 1.0
	for i := 0; i < mostSegments && rest > 0 && m.Phase != holding; i++ {
		u.takeAcceleration()
		s, goesOn := u.segment()
		if !goesOn {
			home := m.Home
			u.halt()
			m.Home = home
			return
		}
		elapsed, _ := m.Profile.Follow(s, rest, math.Inf(1))
		rest -= elapsed
	}
}

// supervise keeps the flags that follow the position.
func (u *unit) supervise() {
	switch {
	case abs(u.lag()) <= u.Registers.lagLimit():
		u.Errors &^= posErr
	case u.moving():
		u.Errors |= posErr
	}
	if u.Motion.Home && u.beyondSoftLimits(u.position()) {
		u.Errors |= tarErr
	}
}

// count adds what the encoder has seen.
func (u *unit) count(counts float64) {
	before := u.position() - u.Registers.B
	u.Counter += counts
	after := u.position() - u.Registers.B
	if u.Armed && (before < 0 && after >= 0 || before > 0 && after <= 0) {
		u.Armed = false
		if u.Registers.F&aXeq != 0 && u.start() != nil {
			u.Errors |= cmdErr
		}
	}
	u.keepOnScale()
}

// keepOnScale makes an end of the scale the new zero once it is passed.
func (u *unit) keepOnScale() {
	if p := u.position(); p < -halfScale || p >= halfScale {
		u.renumber(p%halfScale - p)
		u.Referenced = false
	}
}

// renumber adds to every position without moving anything.
func (u *unit) renumber(by int64) {
	u.Counter += float64(by)
	u.Motion.Profile.Position += float64(by)
	u.Motion.Goal += by
}
