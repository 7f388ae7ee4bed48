package gui

import (
	"cmp"
	"strings"
	"sync/atomic"

	"stagewright/device"
	"stagewright/internal/locale"
	"stagewright/internal/units"
	"stagewright/paramset"
)

var (
	english = locale.For("en")
	spoken  atomic.Pointer[locale.Locale] // nil until a language has been set
)

// speech is the window's language. Workers make texts too, so it is safe on any goroutine.
func speech() *locale.Locale { return cmp.Or(spoken.Load(), english) }

// setLanguage takes "en", "de", or "" for the system's. What has been built before keeps its language.
func setLanguage(code string) { spoken.Store(locale.For(code)) }

func translate(text string) string { return speech().Text(text) }

// tr translates a format and its arguments, and fills it in.
func tr(format string, args ...any) string { return speech().Format(format, args...) }

// plural picks the form for n. The form for many takes n as its argument.
func plural(n int, one, many string) string {
	if n == 1 {
		return translate(one)
	}
	return speech().Format(many, n)
}

func sentenceCase(text string) string { return locale.SentenceCase(translate(text)) }

// sentence translates a message from the layers below, and gives it a capital and a full stop.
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
	return strings.Replace(symbol, string(units.Angle), "deg", 1)
}

func stateName(state device.State) string {
	return translate(map[device.State]string{
		device.Off: "Off", device.Starting: "Starting", device.Ready: "Ready", device.Moving: "Moving",
		device.Referencing: "Referencing", device.Releasing: "Releasing", device.AtLimit: "At limit",
		device.Fault: "Fault", device.Disabled: "Not in use",
	}[state])
}
