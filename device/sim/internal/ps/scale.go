package ps

import (
	"cmp"
	"math"
)

// usualResolution is that of the scale in the manual's example, in mm.
const usualResolution = 0.0001

// scale is the linear measuring system on a stage of the PS 30, with its counter.
type scale struct {
	// The scale itself. Lengths are in mm or degrees.
	Resolution float64 `json:",omitempty"` // 0 for the usual one
	Deviation  float64 `json:",omitempty"` // of the slide from where the spindle should put it
	PitchError float64 `json:",omitempty"` // the share by which the slide goes too far
	Reversed   bool    `json:",omitempty"`

	Count scaleCount `json:",omitzero"`
}

// scaleCount is what the controller knows of a scale, in its increments.
type scaleCount struct {
	Zero   float64 // increments from where the stage started
	Stroke int64   // 0 until a reference run has measured it
	Target int64
	Aimed  bool // at the Target, by PWMSGO
}

// scaleCommands belong to the follow-up control of the PS 30.
var scaleCommands = map[string]handler{
	"?APWMS":     axisNumber((*axis).scalePosition),
	"?MXWMSSTRK": axisNumber(func(a *axis) int64 { return a.Scale.Count.Stroke }),
	"?PWMSERR":   axisNumber(func(a *axis) int64 { return a.scaleError() * bit(a.Scale.Count.Aimed) }),
	"?PWMSSTATE": axisMask(5, (*axis).followUpStatus),
	"PWMSGO":     axisAction((*axis).startFollowUp),
	"PWMSSTP": anyState(func(a *axis) {
		if a.followsUp() {
			a.stop()
		}
	}),
	"WMSRES": axisAction(func(a *axis) error {
		if a.moving() {
			return errWrongState
		}
		a.zeroScale(a.Scale.Count.Stroke)
		return nil
	}),
}

// increments returns what the scale has counted since the stage was attached.
func (a *axis) increments() float64 {
	slide, s := a.Slide, a.Scale
	if a.Motor != motorDC { // a stepper stands on whole counts, though its profile does not
		slide.Move(math.Round(a.Profile.Position) - a.Profile.Position)
	}
	way := (slide.Place()-slide.Stage.Start)*(1+s.PitchError) + s.Deviation
	return math.Round(way / cmp.Or(s.Resolution, usualResolution) * sense(s.Reversed))
}

func (a *axis) scalePosition() int64 {
	return register((a.increments() - a.Scale.Count.Zero) * sense(a.RAM["WMSINV"] == 1))
}

func sense(reversed bool) float64 { return float64(1 - 2*bit(reversed)) }

func (a *axis) scaleError() int64 { return a.scalePosition() - a.Scale.Count.Target }

func (a *axis) zeroScale(stroke int64) {
	a.Scale.Count = scaleCount{Zero: a.increments(), Stroke: stroke}
}
