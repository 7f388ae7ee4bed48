package sms60

import (
	"slices"
	"strings"
)

// state is the condition of the interface in section 3.2.
type state string

const (
	fullyActive state = "idle" // also while axes are in velocity mode
	stateGo     state = "GO"
	stateFree   state = "EFREE"
	stateRef    state = "REF"
	stateJoy    state = "JON"
)

// permitted is the table of section 3.2, column by column.
var permitted = map[state][]string{
	stateGo: strings.Fields(
		"?ST STP STPn ?STP ?REF ?CNTn ?SETn SETn= ?VACTn GOn ?SWn ?MOV ?MODn MODn= POSn= ?POSn ?RDNEn"),
	stateFree: strings.Fields("?ST STP STPn ?STP ?REF ?CNTn ?VACTn ?SWn ?MOV POSn= ?POSn ?RDNEn"),
	stateRef:  strings.Fields("?ST STPn ?STP ?REF"),
	stateJoy:  strings.Fields("?ST STP STPn ?CNTn ?VACTn ?SWn ?MOV ?JVX ?JVY JOFF POSn= ?POSn ?RDNEn ?JPLA ?JDIR"),
}

func (s state) permits(form string) bool {
	return s == fullyActive || slices.Contains(permitted[s], form)
}

func (k motionKind) state() state {
	switch k {
	case resting, turning:
		return fullyActive
	case positioning:
		return stateGo
	case freeing:
		return stateFree
	case steered:
		return stateJoy
	}
	return stateRef
}

// state is never ambiguous: no state permits a command that starts another.
func (c *Controller) state() state {
	if c.Joystick {
		return stateJoy
	}
	for i := range c.Axes {
		if s := c.Axes[i].Motion.Kind.state(); s != fullyActive {
			return s
		}
	}
	return fullyActive
}

// stop is STP for a range of axes. It reaches only those in the unit's present state (3.1.42).
func (c *Controller) stop(first, last int) {
	present := c.state()
	c.Stop = stopReport{Code: unableToStop, First: first, Last: last}
	if present == stateJoy {
		c.Stop.Code = stopCodes[present]
		c.switchJoystick(false)
		return
	}
	for number := first; number <= last; number++ {
		a := &c.Axes[number-1]
		if a.Motion.Kind.state() != present {
			continue
		}
		c.Stop.Code = stopCodes[present]
		if present == stateRef {
			c.Reference = referenceReport{referenceStopped, number}
		}
		a.Motion.Braking = a.moving() // a stop at rest must not end the next REF or EFREE
	}
}
