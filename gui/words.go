package gui

import (
	"fmt"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"fyne.io/fyne/v2/lang"

	"stagewright/device"
	"stagewright/internal/units"
	"stagewright/paramset"
)

var translations sync.Map

// translate looks a text up once: lang compiles a template on every call.
func translate(english string) string {
	if known, isKnown := translations.Load(english); isKnown || english == "" {
		translated, _ := known.(string)
		return translated
	}
	translated := lang.L(english)
	translations.Store(english, translated)
	return translated
}

// tr translates a format, and fills it in.
func tr(format string, args ...any) string { return fmt.Sprintf(translate(format), args...) }

// plural picks the form for n. The form for many takes n as its argument.
func plural(n int, one, many string) string {
	if n == 1 {
		return translate(one)
	}
	return fmt.Sprintf(translate(many), n)
}

// sentenceCase gives a text a capital, unless it starts with a path.
func sentenceCase(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if word, _, _ := strings.Cut(text, " "); text == "" || strings.ContainsAny(word, "./:\\") {
		return text
	}
	return string(unicode.ToUpper(first)) + text[size:]
}

// sentence gives a message from the layers below a capital and a full stop.
func sentence(message string) string {
	if message = sentenceCase(message); strings.HasSuffix(message, ".") || strings.HasSuffix(message, ".toml") {
		return message
	}
	return message + "."
}

func axisName(axis device.Axis) string {
	switch axis {
	case device.Global:
		return tr("Whole controller")
	case paramset.Unnumbered:
		return tr("Axis")
	}
	return tr("Axis %d", axis)
}

// shortAxisNames fit into one row of chips: many axes go by their numbers alone.
func shortAxisNames(axes []device.Axis) (names []string) {
	for _, axis := range axes {
		switch {
		case axis == device.Global:
			names = append(names, tr("General"))
		case len(axes) > 5:
			names = append(names, tr("%d", axis))
		default:
			names = append(names, axisName(axis))
		}
	}
	return names
}

func stageName(view paramset.View) string {
	switch {
	case view.Stage == nil:
		return tr("No stage")
	case view.Stage.Name == "":
		return tr("Unnamed stage")
	}
	return view.Stage.Name
}

// unitWord is a unit for standing by itself, where a degree sign would be overlooked.
func unitWord(symbol string) string {
	return strings.Replace(symbol, string(units.Angle), translate("deg"), 1)
}

func stateName(state device.State) string {
	return translate(map[device.State]string{
		device.Off: "Off", device.Starting: "Starting", device.Ready: "Ready", device.Moving: "Moving",
		device.Referencing: "Referencing", device.Releasing: "Releasing", device.AtLimit: "At limit",
		device.Fault: "Fault", device.Disabled: "Not in use",
	}[state])
}
