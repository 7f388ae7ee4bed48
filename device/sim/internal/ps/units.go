package ps

import (
	"math"

	"stagewright/device/sim/internal/mech"
)

const (
	fixedPointOne   = 65536 // speeds and ramps are 16.16 numbers
	openLoopCycle   = 256e-6
	cycleStepMicros = 51.2
)

// fullScaleAmperes is the phase current at 100 %, by AMPSHNT.
var fullScaleAmperes = [...]float64{1.2, 3.3}

// roundedCycleMicros returns the valid cycle time nearest to an FST value.
func roundedCycleMicros(fst int64) float64 {
	return math.Round(float64(fst)/cycleStepMicros) * cycleStepMicros
}

// countsPerTurn returns the microsteps or encoder edges in a motor turn.
func countsPerTurn(stage mech.Stage, motor, microsteps int64) float64 {
	if motor == motorOpenLoop {
		return float64(stage.FullSteps) * float64(microsteps)
	}
	return 4 * float64(stage.EncoderLines)
}

// cycle returns the seconds between two steps of the profile generator.
func (a *axis) cycle() float64 {
	if a.Motor == motorOpenLoop {
		return openLoopCycle
	}
	return roundedCycleMicros(a.RAM["FST"]) / 1e6
}

// velocity returns a speed parameter in counts/s.
func (a *axis) velocity(name string) float64 {
	return float64(a.RAM[name]) / fixedPointOne / a.cycle()
}

// acceleration returns a ramp parameter in counts/s².
func (a *axis) acceleration(name string) float64 {
	return float64(a.RAM[name]) * (1 / (fixedPointOne * a.cycle() * a.cycle()))
}

// jerk returns JACC, a 0.32 number, in counts/s³.
func (a *axis) jerk() float64 { return a.acceleration("JACC") / fixedPointOne / a.cycle() }

// ramps returns ACC and the named deceleration in counts/s².
func (a *axis) ramps(deceleration string) mech.Ramps {
	return mech.Ramps{Acceleration: a.acceleration("ACC"), Deceleration: a.acceleration(deceleration)}
}

// factoryAxisValues returns the parameters that suit the stage with that motor.
func factoryAxisValues(t table, motor int64, stage mech.Stage) values {
	v := t.factoryValues()
	millimetre := countsPerTurn(stage, motor, v["MCSTP"]) / stage.PerTurn
	set := func(raw float64, names ...string) {
		for _, name := range names {
			v[name] = int64(math.Round(raw))
		}
	}
	mmPerSecond := millimetre * openLoopCycle * fixedPointOne
	set(2*mmPerSecond, "PVEL", "VVEL", "IVEL", "JVEL")
	set(-2*mmPerSecond, "RVELF")
	set(0.25*mmPerSecond, "RVELS", "FVEL")
	set(40*mmPerSecond*openLoopCycle, "ACC", "DACC", "RDACC", "IACC", "JOYACC")
	set(stage.Travel*millimetre, "SLMAX")
	v["EDACC"] = 2 * v["DACC"]
	v["JACC"] = v["ACC"] * fixedPointOne / 64 // a 0.32 number: full acceleration after 64 cycles
	v["MOTYPE"] = motor
	v[relativeMode] = 0
	return v
}
