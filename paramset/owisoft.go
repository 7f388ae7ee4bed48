package paramset

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"

	"stagewright/catalog"
	"stagewright/device"
	"stagewright/device/connect"
	"stagewright/internal/textfile"
)

// owisoftStage maps the keys of OWISoft's "software parameters" to ours.
var owisoftStage = map[string]string{"PITCH": "pitch", "RESOL": "steps", "RATIO": "gear", "STAGETYPE": "kind", "STAGENAME": "name"}

// owisoftOrder is the order of OWISoft's own exports.
var owisoftOrder = strings.Fields(`FKP FKD FDT FKI FIL FST SMK SPL LMK SLMIN RMK RPL RVELF RVELS ACC DACC JACC
	PVEL EDACC FVEL ELCYCNT PHINTIM AMPMODE PHINAMP AMPPWMF MCSTP DRICUR HOLCUR ATOT HBCH HBFV HBTI HBSV INPOSTIM INPOSWND
	MOTYPE BLDCCT INPOSMOD MODE PMOD SLMAX MAXOUT ENCLINES MOTPOLES MXPOSERR AMPSHNT RDACC VVEL JVEL JOYACC WMSVEL IVEL IACC
	WMSFAKZ WMSFAKN PWMSMODE PWMSWIN WMSINV`)

// owisoftNeeded are the parameters without which an export's numbers have no meaning.
var owisoftNeeded = []string{"MOTYPE", "AMPSHNT"}

// owisoftBitStrings are the masks that OWISoft writes as bits. LMK is decimal.
var owisoftBitStrings = []string{"SMK", "SPL", "RMK", "RPL"}

var (
	owisoftRemark   = regexp.MustCompile(`^(//|#|;|\[.*\]|$)`)
	owisoftPair     = regexp.MustCompile(`^([A-Za-z][A-Za-z0-9_]{0,31})\s*=\s*(.*)$`)
	owisoftQuoted   = regexp.MustCompile(`^"(.*)"$`)
	trailingComment = regexp.MustCompile(`\s*(//|#|;).*$`)
)

// OWISoftModels returns the controllers that an OWISoft file can be from: those that have its keys.
func OWISoftModels() []device.Model {
	return slices.DeleteFunc(connect.Sources(), func(m device.Model) bool { return m.Table().Find("AMPSHNT") == nil })
}

func checkOWISoftModel(model device.Model) error {
	if !slices.Contains(OWISoftModels(), model) {
		return fmt.Errorf("OWISoft's files have no form for the %s", model.Name())
	}
	return nil
}

type owisoftEntry struct {
	key, value string // the key in upper case
	line       int
}

func scanOWISoft(text string) (entries []owisoftEntry, byKey map[string]owisoftEntry, err error) {
	const mostKeys = 1000
	byKey = map[string]owisoftEntry{}
	number := 0
	for line := range strings.Lines(text) {
		number++
		if line = strings.TrimSpace(line); owisoftRemark.MatchString(line) {
			continue
		}
		pair := owisoftPair.FindStringSubmatch(line)
		if pair == nil {
			return nil, nil, fmt.Errorf("line %d: %q is not of the form NAME=value; correct it, or start it with // if it is a remark", number, textfile.OneLine(line))
		}
		entry := owisoftEntry{strings.ToUpper(pair[1]), textfile.OneLine(pair[2]), number}
		if entry.key != "STAGENAME" {
			entry.value = trailingComment.ReplaceAllString(entry.value, "")
		}
		if quoted := owisoftQuoted.FindStringSubmatch(entry.value); quoted != nil {
			entry.value = quoted[1]
		}
		if first, again := byKey[entry.key]; again {
			if first.value != entry.value {
				return nil, nil, fmt.Errorf("line %d: %s is %s here, but %s in line %d; remove one of them", number, entry.key, entry.value, first.value, first.line)
			}
			continue
		}
		if len(entries) == mostKeys {
			return nil, nil, fmt.Errorf("line %d: more than %d keys, where an OWISoft export has about 70; check that this is the right file", number, mostKeys)
		}
		entries, byKey[entry.key] = append(entries, entry), entry
	}
	return entries, byKey, nil
}

func parseOWISoft(text string, source device.Model) (*Set, error) {
	entries, byKey, err := scanOWISoft(text)
	if err != nil {
		return nil, err
	}
	// The mechanics come last, so a file that has them has all that goes before.
	for _, key := range append([]string{"pitch", "resol", "ratio", "StageType"}, owisoftNeeded...) {
		if _, given := byKey[strings.ToUpper(key)]; !given {
			return nil, fmt.Errorf("line %d: the file ends without %s, so it looks cut off or is no OWISoft export; export the axis again", textfile.LastLine(text), key)
		}
	}
	if _, marked := byKey["AMPMODE"]; marked { // only a PS 10 has it
		if source, err = connect.Find(connect.Sources(), "ps10"); err != nil {
			return nil, err
		}
	}
	if source == nil {
		return nil, ErrSourceUnknown
	}
	if err := checkOWISoftModel(source); err != nil {
		return nil, err
	}
	set := &Set{Model: source, extension: ".owd", lineOf: func(_ device.Axis, name string) int { return byKey[name].line }}
	section := Section{Stage: &catalog.Stage{}, Values: device.Values{}}
	stored := source.Table().Stored(Unnumbered)
	for _, entry := range entries {
		if err := set.takeOWISoft(section, stored, entry); err != nil {
			return nil, fmt.Errorf("line %d: %s: %w", entry.line, entry.key, err)
		}
	}
	set.Sections = map[device.Axis]Section{Unnumbered: section}
	return set, section.Stage.Validate()
}

func (s *Set) takeOWISoft(section Section, stored device.Table, entry owisoftEntry) (err error) {
	if field, isStage := owisoftStage[entry.key]; isStage {
		if field == "pitch" || field == "gear" {
			entry.value = exactRatio(entry.value)
		}
		return setStageField(section.Stage, field, entry.value)
	}
	switch p := stored.Find(entry.key); {
	case entry.key == "ABSOL" || entry.key == "RELAT":
		return takeFlag(section.Values, stored.Find("MODE"), entry)
	case entry.key == "REFTYPE": // OWISoft's own choice of reference mode, no setting of the controller
		s.extras = append(s.extras, entry)
	case p == nil:
		s.Foreign, s.extras = append(s.Foreign, entry.key), append(s.extras, entry)
	case slices.Contains(owisoftBitStrings, p.Name):
		mask, err := strconv.ParseUint(entry.value, 2, len(p.Bits))
		if err != nil {
			return fmt.Errorf("%q is not a switch mask; write four bits, such as 1001", entry.value)
		}
		section.Values[p.Name] = device.Raw(mask)
	default:
		section.Values[p.Name], err = p.ParseRaw(entry.value)
	}
	return err
}

// takeFlag reads one of the flags that OWISoft writes for each word of a choice.
func takeFlag(values device.Values, p *device.Parameter, entry owisoftEntry) error {
	if entry.value == "0" {
		return nil
	}
	if _, given := values[p.Name]; given || entry.value != "1" {
		return errors.New("one of ABSOL and RELAT must be 1 and the other 0")
	}
	var err error
	values[p.Name], err = p.ParseRaw(entry.key)
	return err
}

func encodeOWISoft(s *Set) ([]byte, error) {
	if err := checkOWISoftModel(s.Model); err != nil {
		return nil, fmt.Errorf("%w; end the name in .toml", err)
	}
	axes := s.Axes()
	if len(axes) != 1 || axes[0] == device.Global {
		return nil, errors.New("an .owd file holds one axis; choose the axis, or export to .toml")
	}
	section := s.Sections[axes[0]]
	if section.Stage == nil {
		return nil, fmt.Errorf("an .owd file needs the mechanics, and %v has no stage; import a file that has one, or export to .toml", axes[0])
	}
	for _, name := range owisoftNeeded {
		if _, held := section.Values[name]; !held {
			return nil, fmt.Errorf("an .owd file needs %s, which these values lack; end the name in .toml", name)
		}
	}
	var out bytes.Buffer
	writeExtras := func(due func(key string) bool) {
		for _, extra := range s.extras {
			if due(extra.key) {
				fmt.Fprintf(&out, "%s=%s\r\n", strings.Replace(extra.key, "REFTYPE", "RefType", 1), extra.value)
			}
		}
	}
	for _, name := range owisoftOrder {
		writeExtras(func(key string) bool { return key == name })
		value, held := section.Values[name]
		switch p := s.Model.Table().Find(name); {
		case !held:
		case name == "MODE":
			fmt.Fprintf(&out, "ABSOL=%d\r\nRELAT=%d\r\n", 1-value, value)
		case slices.Contains(owisoftBitStrings, name):
			fmt.Fprintf(&out, "%s=%s\r\n", name, p.FormatRaw(value))
		default:
			fmt.Fprintf(&out, "%s=%d\r\n", name, value)
		}
	}
	writeExtras(func(key string) bool { return key != "REFTYPE" && !slices.Contains(owisoftOrder, key) })
	stage := section.Stage
	fmt.Fprintf(&out, "//Software parameters\r\npitch=%s\r\nresol=%d\r\nratio=%s\r\nStageType=%s\r\nStageName=%s\r\n",
		owisoftDecimal(stage.Pitch), stage.Steps, owisoftDecimal(stage.Gear),
		strings.ToUpper(string(stage.Kind[:1]))+string(stage.Kind[1:]), textfile.OneLine(stage.Name))
	writeExtras(func(key string) bool { return key == "REFTYPE" })
	return encoding.ReplaceUnsupported(charmap.Windows1252.NewEncoder()).Bytes(out.Bytes())
}

var longDecimal = regexp.MustCompile(`^\d{1,6}\.\d{9,}$`)

// exactRatio turns a long decimal back into the simple fraction that it was rounded from, if there is one.
func exactRatio(text string) string {
	const mostDenominator, rounding = 10_000, 1e-10
	if !longDecimal.MatchString(text) {
		return text
	}
	value, _ := strconv.ParseFloat(text, 64)
	for denominator := 1.0; denominator <= mostDenominator; denominator++ {
		if numerator := math.Round(value * denominator); numerator > 0 && math.Abs(numerator/denominator-value) < rounding {
			return fmt.Sprintf("%.0f/%.0f", numerator, denominator)
		}
	}
	return text
}

// owisoftDecimal writes OWISoft's four decimals, and up to ten where the fraction needs them.
func owisoftDecimal(f catalog.Fraction) string {
	const spare = 6
	text := strconv.FormatFloat(f.Float(), 'f', 4+spare, 64)
	return text[:len(text)-spare] + strings.TrimRight(text[len(text)-spare:], "0")
}
