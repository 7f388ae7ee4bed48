package sms60

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"stagewright/device"
)

var errGarbled = errors.New("the reply makes no sense")

// The bits of ?ST.
const (
	goRuns device.Raw = 1 << iota
	limitMet
	refused
	joystickOn
	emergencyStop
	referenceRuns

	clearedByReading = limitMet | refused
)

// The bits of ?SW above those of the switches.
const (
	axisMoves device.Raw = 1 << 4
	axisHolds device.Raw = 1 << 5 // with the reduced current
	axisTurns device.Raw = 1 << 6 // in velocity mode
)

// The names of the bits in the text form, from bit 0 up.
var (
	statusNames = []string{"MOTION", "LIMIT", "CMDERR", "JOYON", "ESTOP", "REF"}
	axisNames   = []string{"MINS", "MAXS", "MIND", "MAXD", "MOV", "PCR", "TURN"}
)

// The results of a reference run, to which ?REF adds the axis.
const (
	referenceFound      device.Raw = 0x00
	minLimitBlocked     device.Raw = 0x10
	referenceStopped    device.Raw = 0x20
	noMinLimit          device.Raw = 0x40
	noReferenceSwitch   device.Raw = 0x80
	referenceImpossible device.Raw = 0xC0
	internalError       device.Raw = 0xF0 // stands for every code that the manual doesn't list

	resultAxis device.Raw = 0x0F
)

var resultWords = map[string]device.Raw{
	"REFPOS": referenceFound, "BLOCKED": minLimitBlocked, "TERMINATED": referenceStopped,
	"NOMINLIMIT": noMinLimit, "NOREFSW": noReferenceSwitch, "NOTPOSSIBLE": referenceImpossible, "INTERNAL": internalError,
}

var (
	motionsReply = regexp.MustCompile(`^[01T]{1,6}$`)
	namedAxis    = regexp.MustCompile(`AXIS#?([1-6])`)
	squeeze      = strings.NewReplacer(" ", "", "_", "")
)

// reply is what a query got.
type reply struct {
	text  string
	value device.Raw // the number, in whichever form it came; of ?MOV, the number of axes
}

// decode takes both reply forms.
func decode(form, text string) (reply, error) {
	squeezed := squeeze.Replace(strings.ToUpper(text))
	number, err := strconv.ParseInt(squeezed, 10, 32)
	value, understood := device.Raw(number), err == nil
	switch {
	case form == "?VD":
		understood = !understood
	case form == "?MOV":
		text, value, understood = squeezed, device.Raw(len(squeezed)), motionsReply.MatchString(squeezed)
	case understood && (form == "?ST" || form == "?SWn"):
		understood = value >= 0 && value < 1<<7
	case form == "?ST":
		value, understood = decodeFlags(squeezed, statusNames)
	case form == "?SWn":
		value, understood = decodeFlags(squeezed, axisNames)
	case form == "?REF" && !understood:
		value, understood = decodeResult(squeezed)
	}
	if !understood {
		return reply{text: text}, fmt.Errorf("%w: %q", errGarbled, text)
	}
	return reply{text, value}, nil
}

func decodeFlags(text string, names []string) (bits device.Raw, understood bool) {
	fields := strings.Split(text, ",")
	if len(fields) != len(names) {
		return 0, false
	}
	for bit, field := range fields {
		name, digit, _ := strings.Cut(field, "=")
		if !strings.Contains(name, names[bit]) || digit != "0" && digit != "1" {
			return 0, false
		}
		bits |= device.Raw(digit[0]-'0') << bit
	}
	return bits, true
}

func decodeResult(text string) (result device.Raw, understood bool) {
	if axis := namedAxis.FindStringSubmatch(text); axis != nil {
		for words, code := range resultWords {
			if strings.Contains(text, words) {
				return code + device.Raw(axis[1][0]-'0'), true
			}
		}
	}
	return 0, false
}

// withFlags returns a reply to ?ST with more bits set, in the form in which it came.
func (r reply) withFlags(bits device.Raw) string {
	fields := strings.Split(r.text, ",")
	if len(fields) != len(statusNames) {
		return fmt.Sprint(r.value | bits)
	}
	for bit := range fields {
		if bits&(1<<bit) != 0 {
			fields[bit] = strings.Replace(fields[bit], "0", "1", 1)
		}
	}
	return strings.Join(fields, ",")
}
