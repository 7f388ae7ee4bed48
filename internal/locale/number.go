package locale

import (
	"regexp"
	"strings"
)

var (
	// A decimal number stands by itself: not in a version, an address, a time, a file's name, a command or quotes.
	decimal    = regexp.MustCompile(`(^|[\s(\[~≈±×<>≤≥…–])([-+−]?\d+)\.(\d+)(\.\w|["“”])?`)
	versionEnd = regexp.MustCompile(`(?i)(version|firmware|software|section|chapter|abschnitt|kapitel)$`)

	startsAsNumber = regexp.MustCompile(`^\s*[-+−]?[.,]?\d`)
	maybeThousands = regexp.MustCompile(`^\s*[-+−]?[1-9]\d{0,2}([.,])\d{3}(\D|$)`)
	degrees        = regexp.MustCompile(`(?i)grad\b`)
)

func withCommas(text string) string {
	changed := []byte(text)
	for _, at := range decimal.FindAllStringSubmatchIndex(text, -1) {
		if point, partOfMore := at[5], at[8] >= 0; !partOfMore && !versionEnd.MatchString(text[:at[0]]) {
			changed[point] = ','
		}
	}
	return string(changed)
}

// Typed turns what a user typed into a field into the English that the parsers read.
// Where a comma is the decimal sign, "1,250" is 1.25, and "1.250" may be a thousand times
// that. It becomes "1,250", which is as ambiguous in English and gets refused.
func (l *Locale) Typed(text string) string {
	if l.language == "de" && startsAsNumber.MatchString(text) {
		text = degrees.ReplaceAllString(text, "deg")
	}
	return l.exchange(text, ",", ".")
}

// ForTyping is the reverse of Typed: it gives the text to put into a field.
func (l *Locale) ForTyping(text string) string { return l.exchange(text, ".", ",") }

func (l *Locale) exchange(text, from, to string) string {
	if !l.comma || !startsAsNumber.MatchString(text) {
		return text
	}
	if sign := maybeThousands.FindStringSubmatch(text); sign != nil && sign[1] == to {
		return strings.Replace(text, to, from, 1)
	}
	return strings.ReplaceAll(text, from, to)
}
