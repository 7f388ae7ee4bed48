package pwx

import (
	"errors"
	"fmt"
	"math"

	"stagewright/device/sim/internal/mech"
)

const (
	triggerCount      = 5
	distanceAfterStop = 1000 // steps
)

// resolutions are the steps per revolution, by SZ.
var resolutions = [...]float64{25600, 25400, 20000}

// mode is named by the command that chooses it.
type mode string

const (
	incremental mode = "MPI"
	absolute    mode = "MPA"
	continuous  mode = "MC"
)

// drive is one indexer with its motor and stage.
type drive struct {
	Address  int
	Style    style
	Triggers int // the active inputs, trigger 1 in bit 0
	Selector selector
	Slide    mech.Slide

	// Kept by battery.
	Sequences [sequenceCount]string
	PowerUp   int

	// Lost at a reset.
	Settings settings
	Move     registers
	Work     work
	Motion   motion
	Counter  mech.Profile // steps and steps/s
	AtLimit  bool         // a limit ended the last motion
	Rested   float64      // seconds since the last motion

	said string // not yet sent
}

// settings outlast K. The zero value is that after a reset.
type settings struct {
	Deaf, EchoOff, DoneOff, ShutDown, Standby bool

	StepSize, Wave, LimitsOff, HomeRule, Debounce int
	Outputs                                       int // output 1 in bit 0
}

// registers describe the next move. Speeds are in rev/s, ramps in rev/s² and distances in steps.
type registers struct {
	Mode                              mode
	Speed, Acceleration, Deceleration float64
	Distance                          float64
	Reversed                          bool // the direction of a continuous move

	// For one move only.
	SecondSpeed, SecondDistance, TriggerDistance float64
	TriggerStops                                 bool
}

// newDrive returns a drive as shipped, after someone has ended its power-up TEST.
func newDrive(address int) *drive {
	d := &drive{Address: address, PowerUp: 1, Move: registers{Mode: incremental}}
	d.Sequences[1] = "TEST "
	d.Slide = mech.NewSlide(factoryStage, d.stepsPerTurn(factoryStage))
	return d
}

func (d *drive) resolution() float64 { return resolutions[d.Settings.StepSize] }

func (d *drive) triggered(input int) bool { return d.Triggers&(1<<(input-1)) != 0 }

// carryOut does a command whose turn has come.
func (d *drive) carryOut(c command) error {
	switch c.name {
	case "G":
		return d.startMove()
	case "GH":
		return d.startHoming(c.value)
	case "TEST":
		return d.startTest()
	case "CA", "CO", "CTM", "CTR", "CV":
		return enqueue(&d.Work.Changes, c.name+c.argument)
	case "AC", "VC":
		return d.override(c)
	case "S":
		d.stop()
	case "K":
		d.Work, d.Move = work{}, registers{Mode: incremental}
		d.halt()
	case "Z":
		d.reset()
	case "SZ":
		if d.moving() {
			return errMoving
		}
		d.setStepSize(c.digit())
	case "PZ":
		d.zero()
		if !d.Style.SilentZero {
			d.reply("0")
		}
	case "XP":
		d.PowerUp = c.digit()
	case "PR", "RA", "RB", "RC", "RM", "RV", "U", "XC", "XU":
		d.report(c)
	default:
		if !d.Move.set(c) && !d.Settings.set(c) {
			return d.steer(c)
		}
	}
	return nil
}

var errMoving = errors.New("the motor is running; wait for DN")

func (r *registers) set(c command) (known bool) {
	switch c.name {
	case "MC", "MPA", "MPI":
		r.Mode = mode(c.name)
	case "A":
		r.Acceleration = c.value
	case "DC":
		r.Deceleration = c.value
	case "V":
		r.Speed = c.value
	case "D":
		r.Distance = c.value
	case "H":
		r.turn(c.argument)
	case "VS":
		r.SecondSpeed = c.value
	case "DS":
		r.SecondDistance = c.value
	case "TS":
		r.TriggerDistance = c.value
	case "RS":
		r.TriggerStops = c.value == 1
	default:
		return false
	}
	return true
}

// turn is H. It leaves an absolute target alone.
func (r *registers) turn(sign string) {
	distance := -r.Distance
	switch sign {
	case "+":
		r.Reversed, distance = false, math.Abs(distance)
	case "-":
		r.Reversed, distance = true, -math.Abs(distance)
	default:
		r.Reversed = !r.Reversed
	}
	if r.Mode != absolute {
		r.Distance = distance
	}
}

func (s *settings) set(c command) (known bool) {
	on := c.value == 1
	switch c.name {
	case "E", "F":
		s.Deaf = c.name == "F"
	case "SSA":
		s.EchoOff = on
	case "DD":
		s.DoneOff = on
	case "ST":
		s.ShutDown = on
	case "SCA":
		s.Standby = on
	case "WV":
		s.Wave = c.digit()
	case "LD":
		s.LimitsOff = c.digit()
	case "OSB":
		s.HomeRule = c.digit()
	case "SN":
		s.Debounce = c.digit()
	case "O", "CO":
		bit := c.digit()/10 - 1
		s.Outputs = s.Outputs&^(1<<bit) | (c.digit()%10)<<bit
	default:
		return false
	}
	return true
}

func (d *drive) setStepSize(size int) {
	d.Settings.StepSize = size
	d.Slide.SetResolution(d.stepsPerTurn(d.Slide.Stage))
}

func (d *drive) zero() {
	if d.Motion.Kind == preset {
		d.Motion.Target -= math.Round(d.Counter.Position)
	}
	d.Counter.Position -= math.Round(d.Counter.Position)
}

func (d *drive) reset() {
	d.Settings, d.Move, d.Work = settings{}, registers{Mode: incremental}, work{}
	d.Motion, d.Counter, d.AtLimit = motion{}, mech.Profile{}, false
	d.setStepSize(0)
	if d.PowerUp == noSequence {
		d.say(signOn)
		return
	}
	d.startSequence(d.PowerUp)
}

// enqueue drops what a full buffer cannot take.
func enqueue(buffer *[]string, text string) error {
	if len(*buffer) >= bufferedCommands {
		return fmt.Errorf("the buffer is full; it holds %d commands", bufferedCommands)
	}
	*buffer = append(*buffer, text)
	return nil
}
