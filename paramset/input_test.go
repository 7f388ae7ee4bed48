package paramset

import (
	"maps"
	"strings"
	"testing"

	"stagewright/catalog"
	"stagewright/device"
	"stagewright/internal/fault"
)

func viewOf(kind catalog.Kind, pitch, gear string, steps int64) View {
	return View{
		Model:  model("ps35"),
		Values: device.Values{"MOTYPE": 2, "MCSTP": 50, "FST": 256, "AMPSHNT": 0, "DRICUR": 50, "HOLCUR": 25},
		Stage:  &catalog.Stage{Kind: kind, Pitch: must(catalog.ParseFraction(pitch)), Gear: must(catalog.ParseFraction(gear)), Steps: steps},
	}
}

func TestDistancesInTheStagesUnits(t *testing.T) {
	slide, table := viewOf(catalog.Linear, "1", "1", 200), viewOf(catalog.Rotary, "360", "180", 200)
	mms19 := viewOf(catalog.Linear, "0.5", "7817/103", 24) // section 6.1: 18760800 counts in 103 mm
	for _, c := range []struct {
		view View
		text string
		want device.Counts
	}{{slide, "12.5mm", 125_000}, {slide, "-1,25 mm", -12_500}, {slide, "3µm", 30}, {slide, "77", 77}, {table, "90deg", 450_000}, {mms19, "103mm", 18_760_800}} {
		if got, err := c.view.ParseDistance(c.text); got != c.want || err != nil {
			t.Errorf("%s is %d (%v), want %d", c.text, got, err, c.want)
		}
	}
	bare := slide
	bare.Stage = nil
	for _, c := range []struct {
		view       View
		text, want string
	}{{bare, "1mm", "needs the axis's stage"}, {slide, "1deg", "must be mm"}, {slide, "1mm/s", "must be mm"}, {slide, "12.5", "add the unit"}, {slide, "1e300mm", "too large"}} {
		if _, err := c.view.ParseDistance(c.text); !fault.IsInput(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.text, err, c.want)
		}
	}
}

func TestEditsResolveWhateverTheirOrder(t *testing.T) {
	slide := viewOf(catalog.Linear, "1", "1", 200)
	for text, want := range map[string]device.Values{
		"PVEL=3mm/s acc=60mm/s2":         {"PVEL": 503316, "ACC": 2577},
		"PVEL=3mm/s MCSTP=25":            {"PVEL": 251658, "MCSTP": 25},
		"DRICUR=1.2A AMPSHNT=1":          {"DRICUR": 36, "AMPSHNT": 1},
		"DRICUR=43% HOLCUR=300mA":        {"DRICUR": 43, "HOLCUR": 25},
		"SMK=1001 SPL=10 LMK=10":         {"SMK": 9, "SPL": 10, "LMK": 2},
		"MODE=relat ATOT=2s":             {"MODE": 1, "ATOT": 2000},
		"PVEL=30mm/s FST=512us MOTYPE=0": {"PVEL": 201327, "FST": 512, "MOTYPE": 0}, // 30 · 200 · 512 µs · 65536
	} {
		if got, err := slide.Resolve(edits(text)); err != nil || !maps.Equal(got, want) {
			t.Errorf("%s gives %v (%v), want %v", text, got, err, want)
		}
	}
	for text, want := range map[string]string{
		"DRICUR=1.2": "add the unit", "DRICUR=2A": "1.8 A", "PVEL=3A": "must be mm/s", "FKP=3mm": "has no unit",
		"PVEL=1 pvel=2": "twice", "HYST=1": "cannot be written", "NOPE=1": "no parameter", "PVEL=1,000mm/s": "can mean",
	} {
		if _, err := slide.Resolve(edits(text)); !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func edits(text string) (list []Edit) {
	for pair := range strings.FieldsSeq(text) {
		name, value, _ := strings.Cut(pair, "=")
		list = append(list, Edit{name, value})
	}
	return list
}
