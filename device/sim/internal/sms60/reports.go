package sms60

import (
	"fmt"
	"strconv"
	"strings"
)

// The results of a reference run, to which ?REF adds the axis.
const (
	referenceFound      = 0x00
	minLimitBlocked     = 0x10
	referenceStopped    = 0x20
	noMinLimit          = 0x40
	noReferenceSwitch   = 0x80
	referenceImpossible = 0xC0
)

var referenceTexts = map[int]string{
	referenceFound:      "REF Pos. Axis #%d",
	minLimitBlocked:     "MIN Limit blocked Axis #%d",
	referenceStopped:    "REF Motion Axis #%d terminated by STP",
	noMinLimit:          "No MIN Limit defined Axis #%d",
	noReferenceSwitch:   "No REF SW defined Axis #%d",
	referenceImpossible: "REF Motion Axis #%d not possible",
}

const unableToStop = 0x8000

var stopCodes = map[state]int{fullyActive: 0x400, stateGo: 0x800, stateRef: 0x1000, stateFree: 0x2000, stateJoy: 0x4000}

// stopTexts have a * where the axes go.
var stopTexts = map[int]string{
	stopCodes[fullyActive]: "Motion Axis * terminated by STP",
	stopCodes[stateGo]:     "GO Axis * terminated by STP",
	stopCodes[stateRef]:    "REF Motion Axis #* terminated by STP",
	stopCodes[stateFree]:   "EFREE Axis #* terminated by STP",
	stopCodes[stateJoy]:    "Joystick Mode terminated by STP",
	unableToStop:           "Unable to terminate Axis * by STP",
}

// The zero value of a report is the empty buffer.
type (
	referenceReport struct{ Code, Axis int }
	stopReport      struct{ Code, First, Last int }
)

func (c *Controller) plainText() bool { return c.Values["TERM"] == 1 }

func (c *Controller) takeReferenceReport() string {
	r := c.Reference
	c.Reference = referenceReport{}
	if c.plainText() && r.Axis != 0 {
		return fmt.Sprintf(referenceTexts[r.Code], r.Axis)
	}
	return strconv.Itoa(r.Code + r.Axis)
}

func (c *Controller) takeStopReport() string {
	r := c.Stop
	c.Stop = stopReport{}
	switch {
	case r == stopReport{}:
		return "0"
	case !c.plainText():
		return strconv.Itoa(r.Code | 1<<(r.First-1) | 1<<(r.Last-1))
	}
	axes := strconv.Itoa(r.First)
	if r.Last != r.First {
		axes += ".." + strconv.Itoa(r.Last)
	}
	return strings.Replace(stopTexts[r.Code], "*", axes, 1)
}

// takeStatus is ?ST.
func (c *Controller) takeStatus() string {
	reply := c.formatFlags([]flag{
		{"MOTION", c.state() == stateGo}, {"LIMIT", c.Limit}, {"CMD ERR", c.CommandError},
		{"JOY ON", c.Joystick}, {"E STOP", c.EmergencyStop}, {"REF", c.state() == stateRef},
	})
	c.Limit, c.CommandError = false, false
	return reply
}

// axisStatus is ?SW.
func (c *Controller) axisStatus(a *axis) string {
	actuated := a.actuated()
	return c.formatFlags([]flag{
		{"MINS", actuated&minStop != 0}, {"MAXS", actuated&maxStop != 0},
		{"MIND", actuated&minDec != 0}, {"MAXD", actuated&maxDec != 0},
		{"MOV", a.commanded()}, {"PCR", !a.moving() && a.Values["PCR"] < 100}, {"TURN", a.Motion.Kind == turning},
	})
}

// motions is ?MOV.
func (c *Controller) motions() string {
	var reply strings.Builder
	for _, a := range c.active() {
		if a.Motion.Kind == turning {
			reply.WriteString("T")
		} else {
			reply.WriteString(strconv.Itoa(digit(a.commanded())))
		}
	}
	return reply.String()
}

type flag struct {
	name string
	set  bool
}

// formatFlags takes them from bit 0 up.
func (c *Controller) formatFlags(flags []flag) string {
	bits, texts := 0, make([]string, len(flags))
	for i, f := range flags {
		bits |= digit(f.set) << i
		texts[i] = fmt.Sprintf("%s=%d", f.name, digit(f.set))
	}
	if c.plainText() {
		return strings.Join(texts, ", ")
	}
	return strconv.Itoa(bits)
}

func digit(set bool) int {
	if set {
		return 1
	}
	return 0
}
