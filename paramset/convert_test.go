package paramset

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"stagewright/device"
	"stagewright/internal/fault"
)

func expectFates(t *testing.T, carried []Carried, want map[string]device.Fate) {
	t.Helper()
	for name, fate := range want {
		i := slices.IndexFunc(carried, func(c Carried) bool { return c.Name == name })
		if i < 0 || carried[i].Fate != fate || carried[i].Reason == "" {
			t.Errorf("%s is not listed as %s, with a reason, in %+v", name, fate, carried[max(i, 0)])
		}
	}
}

func slideWith(old, replacement string) *Set {
	return must(Parse(strings.ReplaceAll(strings.Replace(textOf(slideFile), old, replacement, 1), "\r", ""), model("ps90")))
}

func TestConversionGivesEachValueAFate(t *testing.T) {
	set := must(ReadFile(slideFile, model("ps90")))
	part := must(Convert(set, model("ps35"))).Parts[0]
	expectFates(t, part.Carried, map[string]device.Fate{
		"PVEL": device.Kept, "DRICUR": device.Limited, "AMPSHNT": device.Converted,
		"FKP": device.Dropped, "HBCH": device.Dropped, "WMSFAKN": device.Dropped, "BLDCCT": device.Dropped,
	})
	for name := range set.Sections[Unnumbered].Values {
		if !slices.ContainsFunc(part.Carried, func(c Carried) bool { return c.Name == name }) {
			t.Errorf("nothing is said of %s", name)
		}
	}
	expectValues(t, part.After.Values, device.Values{"AMPSHNT": 1, "DRICUR": 43}) // 1.44 A is 43.6 % of 3.3 A
}

func TestConversionLimitsACurrentThatIsTooHigh(t *testing.T) {
	part := must(Convert(slideWith("DRICUR=60", "DRICUR=80"), model("ps35"))).Parts[0]
	expectFates(t, part.Carried, map[string]device.Fate{"DRICUR": device.Limited})
	expectValues(t, part.After.Values, device.Values{"AMPSHNT": 1, "DRICUR": 54}) // 1.8 A is 54.5 % of 3.3 A
	expectWords(t, findingsText(&Plan{Parts: []Part{part}}), "1.92 A", "limited")
}

func TestComparisonSeesWhatAValueMeans(t *testing.T) {
	left := &Set{Model: model("ps35"), Sections: map[device.Axis]Section{
		1: {Values: device.Values{"MOTYPE": 2, "AMPSHNT": 0, "DRICUR": 40, "HOLCUR": 20, "JVEL": 5}},
		2: {Values: device.Values{"MOTYPE": 2, "AMPSHNT": 1, "DRICUR": 30, "HOLCUR": 20}},
	}}
	c := must(Compare(left, 1, left, 2, false))
	var names []string
	for _, row := range c.Rows {
		names = append(names, row.Parameter.Name)
	}
	if want := []string{"AMPSHNT", "DRICUR", "HOLCUR", "JVEL"}; !slices.Equal(names, want) { // 20 % is 0.24 A and 0.66 A
		t.Errorf("%v differ, want %v", names, want)
	}
	// 0.99 A is 82.5 % of the range that stays.
	if taken := must(c.Take([]string{"DRICUR"}, false)).Values; taken["DRICUR"] != 82 || taken["AMPSHNT"] != 0 {
		t.Errorf("took %v", taken)
	}
	if must(Compare(left, 1, left, 1, false)).Differs() {
		t.Error("an axis differs from itself")
	}
}

func TestAnAxisIsCopiedWithItsStageButNotOntoAnotherMotor(t *testing.T) {
	onBench(t, "ps35", nil, func(t *testing.T, b Bench, _ *wire) {
		must(b.Apply(t.Context(), must(b.PlanImportInto(t.Context(), must(ReadFile(slideFile, model("ps90"))), 1, nil)), false, nil))
		live := must(b.Snapshot(t.Context(), b.Everything(), nil))
		must(b.Apply(t.Context(), live.PlanCopy(2, live.Sections[1]), false, nil))
		if !maps.Equal(b.values(t, 1), b.values(t, 2)) || *must(b.Stage(2)) != *must(b.Stage(1)) {
			t.Errorf("axis 2 has %v", b.values(t, 2))
		}
		if err := live.PlanCopy(3, live.Sections[1]).Err(); !fault.IsInput(err) || !strings.Contains(err.Error(), "jumpers") {
			t.Errorf("onto the DC axis: got %v", err)
		}
	})
}

func TestEditingOfflineChangesOnlyWhatWasEdited(t *testing.T) {
	set := must(ReadFile(formatOneFile, nil))
	edited, _, err := set.Edit(map[device.Axis][]Edit{1: edits("PVEL=2,5mm/s")})
	done(t, err)
	// 2.5 mm/s × 2000 counts/mm × 256 µs × 65536
	if want := set.Sections[1].Values.With(device.Values{"PVEL": 83886}); !maps.Equal(edited.Sections[1].Values, want) {
		t.Errorf("got %v", edited.Sections[1].Values)
	}
	for text, want := range map[string]string{"DRICUR=70": "1.8 A", "CNT=5": "no setting"} {
		if _, _, err := set.Edit(map[device.Axis][]Edit{1: edits(text)}); !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", text, err)
		}
	}
}

func TestAHundredRoundsOfOpenAndSaveChangeNothing(t *testing.T) {
	geared := slideWith("ratio=1.0000", "ratio=75.8932038835") // 7817/103
	for name, first := range map[string]*Set{"a.toml": must(ReadFile(formatOneFile, nil)), "b.toml": geared, "c.owd": geared} {
		path, set := filepath.Join(t.TempDir(), name), first
		for range 100 {
			done(t, set.WriteFile(path))
			set = must(ReadFile(path, first.Model))
		}
		if !sameContent(first, set) || name == "c.owd" && !slices.Equal(slices.Sorted(slices.Values(set.Foreign)), slices.Sorted(slices.Values(first.Foreign))) {
			t.Errorf("%s has become\n%s", name, textOf(path))
		}
	}
	if gear := geared.Sections[Unnumbered].Stage.Gear.String(); gear != "7817/103" {
		t.Errorf("the gear is %s", gear)
	}
}

// The slide has 100 full steps a millimetre, and runs at 5 mm/s.
func TestConversionBetweenFamiliesGoesThroughPhysicalUnits(t *testing.T) {
	set := must(ReadFile(formatOneFile, nil)).Only(1)
	for id, want := range map[string]device.Values{
		"sms60": {"VEL": 296},           // 500 full steps/s × 25 counts / 42.1875
		"pwx":   {"V": 2500, "A": 5000}, // 2.5 turns/s and 50 turns/s², in the table's raw units
	} {
		converted := must(Convert(set, model(id)))
		expectValues(t, converted.Set.Sections[1].Values, want)
		expectFates(t, converted.Parts[0].Carried, map[string]device.Fate{"PVEL": device.Converted, "FKP": device.Dropped})
		back := must(Convert(converted.Set, model("ps35"))).Set.Sections[1].Values
		if _, has := back["DRICUR"]; has {
			t.Errorf("%s: a current that a switch sets has come back as DRICUR=%d", id, back["DRICUR"])
		}
	}
	if _, err := Convert(set, model("mx4q")); !fault.IsInput(err) {
		t.Errorf("a stepper for a DC controller: got %v", err)
	}
}
