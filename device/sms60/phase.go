package sms60

import (
	"regexp"
	"slices"
	"strings"

	"stagewright/device"
)

// phase is the condition of the whole interface (section 3.2).
type phase int

const (
	unknownPhase phase = iota
	fullyActive        // also while axes are in velocity mode
	goPhase
	freePhase
	referencePhase
	joystickPhase
)

// permitted is the table of section 3.2. An unknown phase has what all the others have.
var permitted = map[phase][]string{
	unknownPhase:   strings.Fields("?ST STPn"),
	goPhase:        strings.Fields("?ST STP STPn ?STP ?REF ?CNTn ?SETn SETn= ?VACTn GOn ?SWn ?MOV ?MODn MODn= POSn= ?POSn ?RDNEn"),
	freePhase:      strings.Fields("?ST STP STPn ?STP ?REF ?CNTn ?VACTn ?SWn ?MOV POSn= ?POSn ?RDNEn"),
	referencePhase: strings.Fields("?ST STPn ?STP ?REF"),
	joystickPhase:  strings.Fields("?ST STP STPn ?CNTn ?VACTn ?SWn ?MOV ?JVX ?JVY JOFF POSn= ?POSn ?RDNEn ?JPLA ?JDIR"),
}

func (p phase) permits(form string) bool {
	return p == fullyActive || slices.Contains(permitted[p], form)
}

// obstacle explains why the phase keeps a line from being sent.
func (p phase) obstacle(r request) *device.StateError {
	state, cause := device.Moving, "An axis is moving"
	switch p {
	case freePhase:
		state, cause = device.Releasing, "An axis is driving off a limit switch"
	case referencePhase:
		state, cause = device.Referencing, "A reference run is under way"
	case joystickPhase:
		cause = "The joystick is on"
	}
	return &device.StateError{Axis: device.Global, Condition: device.Condition{
		State: state, Powered: true,
		Sentence: cause + ", and meanwhile an SMS 60 does not take " + r.text + ". Wait, or stop all axes.",
	}}
}

// request is a line taken apart.
type request struct {
	text string
	name string      // "SET"
	form string      // as in permitted: "?ST", "GOn", "SETn="; empty if it is no command at all
	axis device.Axis // Global if it names none
}

var syntax = regexp.MustCompile(`^(\??)([A-Z]+)([1-6]?)(?:(=).*)?$`)

func parse(text string) request {
	r := request{text: text, axis: device.Global}
	parts := syntax.FindStringSubmatch(strings.ToUpper(strings.ReplaceAll(text, " ", "")))
	if parts == nil {
		return r
	}
	r.name, r.form = parts[2], parts[1]+parts[2]
	if parts[3] != "" {
		r.axis, r.form = device.Axis(parts[3][0]-'0'), r.form+"n"
	}
	r.form += parts[4]
	return r
}

func (r request) isQuery() bool { return strings.HasPrefix(r.text, "?") }
