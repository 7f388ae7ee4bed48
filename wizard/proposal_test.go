package wizard

import (
	"errors"
	"strings"
	"testing"

	"stagewright/catalog"
	"stagewright/device"
	"stagewright/device/sim"
	"stagewright/internal/fault"
)

func expectValues(t *testing.T, p *Proposal, want device.Values) {
	t.Helper()
	if err := p.Err(); err != nil {
		t.Fatal(err)
	}
	for name, value := range want {
		if got, set := p.values()[name]; !set || got != value {
			t.Errorf("%s: %s is %d (set: %v), want %d", p.Entry.Name, name, got, set, value)
		}
	}
}

func findingsText(p *Proposal) (text string) {
	for _, finding := range p.AllFindings() {
		text += finding.Text + "\n"
	}
	return text
}

func TestLTM80POnAPS35(t *testing.T) {
	p := Propose(model("ps35"), 1, entry("LTM80P-300-HSM"), nil)
	// 1.44 A of 3.3 A is 43.6 %. 2.5 mm/s is 25000 counts/s × 256 µs × 65536, and 93 mm/s² 930000 × (256 µs)² × 65536.
	expectValues(t, p, device.Values{
		"MOTYPE": 2, "AMPSHNT": 1, "DRICUR": 43, "HOLCUR": 21, "MCSTP": 50, "PVEL": 419430, "ACC": 3994, "DACC": 3994,
		"SMK": 0b1001, "RMK": 0b0001, "SPL": 0b1111, "RVELF": -419430, "RVELS": 41943,
		"LMK": 0b11, "SLMIN": 0, "SLMAX": 2_950_000, "PWMSMODE": 1, "WMSFAKN": 10000, "WMSFAKZ": 1,
	})
	for _, row := range p.Rows() {
		if !strings.HasSuffix(row.Reason, ".") || strings.Contains(row.Reason, ". ") || strings.Contains(row.Reason, "%!") || len(row.Reason) < 15 {
			t.Errorf("%s has the reason %q", row.New.Parameter.Name, row.Reason)
		}
	}
}

func TestTheDisplayFactorsOfTheManualsMMS19(t *testing.T) {
	e := entry("MMS 19", "rated_current=0.25")
	expectValues(t, Propose(model("ps35"), 1, e, nil), device.Values{"WMSFAKN": 18760800, "WMSFAKZ": 103, "PWMSMODE": 1})
	for name := range Propose(model("ps30"), 1, e, nil).values() {
		if strings.Contains(name, "WMS") {
			t.Errorf("a PS 30 gets %s", name)
		}
	}
	expectValues(t, Propose(model("ps35"), 1, entry("DMT100-D53-HSM"), nil), device.Values{"WMSFAKN": 5000, "WMSFAKZ": 1, "PWMSMODE": 3, "SMK": 0, "LMK": 0})
}

func TestCurrentsRoundDownInTheLowestRange(t *testing.T) {
	for _, c := range []struct {
		entry                     catalog.Entry
		currentRange, drive, hold device.Raw
	}{
		{entry("LTM80F-300-HSM"), 0, 90, 50},
		{entry("LIMES124N-80-MiSM"), 0, 99, 50},                 // MAXOUT ends at 99
		{entry("PKTM50-HSM"), 1, 43, 21},                        // 80 % of 1.8 A, and half of that
		{entry("LTM60-25-HSM", "rated_current=1.5"), 0, 99, 50}, // exactly 1.2 A
		{entry("LIMES170-1000-HSM"), 1, 54, 49},
		{entry("DMT200N-D90-HiSM"), 1, 54, 54},
		{entry("LIMES170-1000-HSM", "drive_current=1"), 0, 83, 83},
		{entry("LTM80F-300-HSM", "rated_current=1"), 0, 66, 50}, // the lab's 1.08 A is too much for it
	} {
		expectValues(t, Propose(model("ps35"), 1, c.entry, nil), device.Values{"AMPSHNT": c.currentRange, "DRICUR": c.drive, "HOLCUR": c.hold, "MAXOUT": 99})
	}
	p := Propose(model("ps30"), 1, entry("LIMES170-1000-HSM"), nil)
	expectWords(t, findingsText(p), "wants 3 A", "carries 1.8 A", "1.782 A (54 %)")
	expectWords(t, p.Verdict().Text, "only with less current")
}

func TestWhatIsRefused(t *testing.T) {
	stepper, dc := device.Values{"MOTYPE": 2}, device.Values{"MOTYPE": 0}
	for words, p := range map[string]*Proposal{
		"JP2 and JP10":            Propose(model("ps35"), 1, entry("DRTM65-D35-HiDS"), stepper),
		"JP1 and JP9":             Propose(model("ps30"), 3, entry("LTM60-25-HSM"), dc), // before it asks for the current
		"above the motor's rated": Propose(model("ps35"), 1, entry("PKTM50-HSM", "rated_current=1", "drive_current=1.1"), stepper),
		"above the stage's top":   Propose(model("ps35"), 1, entry("LTM80P-300-HSM", "speed=11"), stepper),
		"32-bit position counter": Propose(model("ps35"), 1, entry("MMS 19", "rated_current=1", "travel=20 m"), stepper),
		"smallest current":        Propose(model("ps35"), 1, entry("MMS 19", "drive_current=5 mA"), stepper),
		"to commutate":            Propose(model("ps35"), 1, entry("PKTM50-HSM", "motor=stepper_closed_loop", "encoder_lines=512"), stepper),
	} {
		if _, err := p.Set(); !fault.IsInput(err) || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want %q", err, words)
		}
	}
}

func TestCautiousMotionFromTheMechanics(t *testing.T) {
	// 400 full steps a second at 50 microsteps, reached in 0.2 s.
	p := Propose(model("ps35"), 1, entry("LTM60-25-HSM", "rated_current=1"), nil)
	expectValues(t, p, device.Values{"PVEL": 335544, "ACC": 429, "LMK": 0})
	// Two turns of this pulley would be 80 mm/s.
	p = Propose(model("ps35"), 1, entry("", "kind=belt", "motor=stepper", "pitch=2", "teeth=20", "gear=1", "full_steps=200", "rated_current=1"), nil)
	expectWords(t, p.After.Summary(), " 5 mm/s")
}

func TestAServoKeepsItsGainsAndItsSampleTime(t *testing.T) {
	// 180 °/s is 5000 counts/s; at 512 µs that is 167772.
	p := Propose(model("ps35"), 3, entry("DRTM65-D35-HiDS"), device.Values{"MOTYPE": 0, "FST": 512, "FKP": 40})
	expectValues(t, p, device.Values{"FST": 512, "PVEL": 167772, "MXPOSERR": 2000, "AMPSHNT": 0})
	if _, set := p.values()["FKP"]; set {
		t.Error("the gain is overwritten")
	}
	expectValues(t, Propose(model("ps35"), 3, entry("DRTM65-D35-HiDS"), device.Values{"MOTYPE": 0}), device.Values{"FKP": 25, "FST": 256})
}

func TestAStageFromItsIDChip(t *testing.T) {
	// The second page starts with a space, and the text ends with a whole page.
	const unknown = "11.222.33AB|ROT9 Special|0001|A1|360.000|90.0000|R2|Motor 2X|1.0|400|0|0|0|1ON0"
	onRig(t, "ps35", func(r *rig) {
		chip := strings.Replace(unknown, "A1", "A1"+strings.Repeat("0", 80-len(unknown)), 1)
		r.must(r.sim.Attach(1, sim.Stage{Rotary: true, PerTurn: 4, Switches: 1, Chip: chip}))
		e := must(Identify(r.t.Context(), r.Controller, 1, catalog.Load(t.TempDir())))
		if e.Name != "ROT9 Special" || e.Origin("gear") != catalog.Maker {
			t.Errorf("%+v", e)
		}
		expectValues(t, Propose(model("ps35"), 1, e, nil), device.Values{"DRICUR": 66, "SMK": 0, "RPL": 0, "WMSFAKN": 5000})
		r.passesAndMoves(e)

		if _, err := Identify(r.t.Context(), r.Controller, 2, catalog.Load(t.TempDir())); !errors.Is(err, device.ErrNoChip) {
			t.Errorf("without a chip: %v", err)
		}
	})
}

func TestAnEntryOfAConfiguredAxisSetsItUpTheSame(t *testing.T) {
	for _, e := range []catalog.Entry{entry("LTM80P-300-HSM"), entry("DRTM65-D35-HiDS"), entry("LTM80P-300-HSM", "motor=stepper_closed_loop", "encoder_lines=500", "reference=maxstop", "switch_level=low")} {
		first := Propose(model("ps35"), 1, e, nil)
		expectValues(t, Propose(model("ps35"), 1, must(EntryOf(must(first.Set()), 1)), nil), first.values())
	}
}
