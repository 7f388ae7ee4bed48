package sms60

import (
	"cmp"
	"fmt"
	"math/bits"
	"strconv"
	"strings"

	"stagewright/device"
)

// meanings is the lines that are no row of the table, by their form. %v stands for the axis.
var meanings = map[string]string{
	"GO": "Starts the move of every axis", "GOn": "Starts the move of %v", "EFREEn": "Drives %v off its limit switch",
	"STP": "Stops all axes", "STPn": "Stops %v", "MONn": "Switches the motor of %v on", "MOFFn": "Switches the motor of %v off",
	"JON": "Starts the joystick mode", "JOFF": "Ends the joystick mode", "KON": "Frees the keypad", "KOFF": "Locks the keypad",
	"RST": "Restarts the controller", "MRST": "Erases all settings, once C is pressed on the keypad",
	"?VD": "Asks for the firmware version", "?MOV": "Asks which axes move", "?SWn": "Asks for the switches and the motion of %v",
	"?REF": "Asks how the last reference run went", "?STP": "Asks how the last stop went", "?RDNEn": "Asks whether %v is referenced",
}

// The words for the bits of ?ST and ?SW, from bit 0 up.
var (
	statusWords = []string{
		"an axis is in a move", "a limit switch was met", "a command was refused",
		"the joystick is on", "the emergency stop has been pressed", "a reference run is under way",
	}
	axisWords = []string{"MINSTOP pressed", "MAXSTOP pressed", "MINDEC pressed", "MAXDEC pressed", "in motion", "current reduced", "in velocity mode"}
)

var referenceWords = map[device.Raw]string{
	referenceFound: "found its reference point", minLimitBlocked: "found the negative limit switch blocked",
	referenceStopped: "was stopped", noMinLimit: "had no negative limit switch in use",
	noReferenceSwitch: "had no reference switch in use", referenceImpossible: "was not possible",
}

// stopWords is the high byte of ?STP. %v stands for the axes.
var stopWords = map[device.Raw]string{
	0x04: "The last stop ended the motion of %v", 0x08: "The last stop ended the move of %v",
	0x10: "The last stop ended the reference run of %v", 0x20: "The last stop ended the release of %v",
	0x40: "The last stop ended the joystick mode", 0x80: "The last stop could not act on %v",
}

// subject returns the row that a line reads or writes, and its name in a sentence.
func subject(r request) (*device.Parameter, string) {
	p := table().Find(r.name)
	if p == nil || p.Role == device.WriteOnly || p.Global != (r.axis == device.Global) {
		return nil, ""
	}
	words := strings.ToLower(p.Label[:1]) + p.Label[1:]
	if !p.Global {
		words += " of " + r.axis.String()
	}
	return p, words
}

func valueWords(p *device.Parameter, value device.Raw) string {
	if choice, listed := p.Choice(value); listed {
		return fmt.Sprintf("%d (%s)", value, choice.Label)
	}
	if len(p.Bits) > 0 && p.Validate(value) == nil {
		return fmt.Sprintf("%d (bits %s)", value, p.FormatRaw(value))
	}
	return fmt.Sprint(value)
}

// explainLine returns "" for what is no command.
func explainLine(r request) string {
	if meaning, listed := meanings[r.form]; listed {
		return strings.Replace(meaning, "%v", r.axis.String(), 1)
	}
	p, words := subject(r)
	_, text, _ := strings.Cut(r.text, "=")
	number, err := strconv.ParseInt(strings.TrimSpace(text), 10, 32)
	switch {
	case r.isQuery() && p != nil && !strings.HasSuffix(r.form, "="):
		return "Asks for the " + words
	case r.isQuery() || err != nil:
		return ""
	case r.form == "VGOn=":
		return fmt.Sprintf("Runs %v in velocity mode at speed %d", r.axis, number)
	case r.form == "REFn=":
		return fmt.Sprintf("Starts a reference run of type %d on %v", number, r.axis)
	case p != nil && p.Role != device.ReadOnly:
		return fmt.Sprintf("Sets the %s to %s", words, valueWords(p, device.Raw(number)))
	}
	return ""
}

// explainReply takes both reply forms. It returns "" for what answers no query, or makes no sense.
func explainReply(r request, text string) string {
	got, err := decode(r.form, text)
	p, words := subject(r)
	switch {
	case r.form == "?STP" && err != nil && strings.Contains(text, "STP"):
		return "The last stop: " + text
	case !r.isQuery() || err != nil:
		return ""
	case r.form == "?VD":
		return "The firmware version"
	case r.form == "?MOV":
		return explainMotions(got.text)
	case r.form == "?ST":
		return "Controller: " + cmp.Or(bitWords(got.value, statusWords), "nothing to report")
	case r.form == "?SWn":
		return fmt.Sprintf("Axis %d: %s", int(r.axis), cmp.Or(bitWords(got.value, axisWords), "no switch pressed, no move under way"))
	case r.form == "?RDNEn" && got.value == 0:
		return fmt.Sprintf("Axis %d is not referenced", int(r.axis))
	case r.form == "?RDNEn":
		return fmt.Sprintf("Axis %d is referenced", int(r.axis))
	case r.form == "?REF":
		return explainReference(got.value)
	case r.form == "?STP":
		return explainStop(got.value)
	case p != nil:
		return fmt.Sprintf("%s%s: %s", strings.ToUpper(words[:1]), words[1:], valueWords(p, got.value))
	}
	return ""
}

func bitWords(value device.Raw, words []string) string {
	var set []string
	for bit, word := range words {
		if value&(1<<bit) != 0 {
			set = append(set, word)
		}
	}
	return strings.Join(set, ", ")
}

func explainMotions(signs string) string {
	words := map[rune]string{'0': "%d rests", '1': "%d moves", 'T': "%d is in velocity mode"}
	var axes []string
	for i, sign := range signs {
		axes = append(axes, fmt.Sprintf(words[sign], i+1))
	}
	return "Axis " + strings.Join(axes, ", ")
}

func explainReference(result device.Raw) string {
	if result == 0 {
		return "No reference run has ended since this was last read"
	}
	return fmt.Sprintf("The last reference run, of axis %d, %s", result&resultAxis, cmp.Or(referenceWords[result&^resultAxis], "met an internal error"))
}

// explainStop reads the low byte as a range, of which the first and the last axis have their bit set.
func explainStop(result device.Raw) string {
	words, listed := stopWords[result>>8]
	switch {
	case result == 0:
		return "No stop has been sent since this was last read"
	case !listed:
		return fmt.Sprintf("The last stop left the code %d, which the manual doesn't list", result)
	}
	first, last := bits.TrailingZeros8(uint8(result))+1, bits.Len8(uint8(result))
	axes := fmt.Sprintf("the axes %d to %d", first, last)
	switch {
	case last == 0:
		axes = "an axis"
	case first == last:
		axes = device.Axis(first).String()
	}
	return strings.Replace(words, "%v", axes, 1)
}
