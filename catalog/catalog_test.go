package catalog

import (
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"stagewright/device"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func typed(figures ...string) Entry {
	e := Entry{Name: "Typed"}
	for _, figure := range figures {
		key, text, _ := strings.Cut(figure, "=")
		e = must(e.With(key, text, User))
	}
	return e
}

func names(entries []Entry) string {
	var all []string
	for _, e := range entries {
		all = append(all, e.Name)
	}
	return strings.Join(all, ", ")
}

func TestBuiltInEntriesNameTheirSourceAndOrigin(t *testing.T) {
	stages, motors := 0, 0
	for _, e := range Load(t.TempDir()).Entries {
		if e.Form == BareMotor {
			motors++
		} else {
			stages++
		}
		for _, figure := range figures {
			if origin := e.Origin(figure.Key); origin == User || e.Source == "" {
				t.Errorf("%s: %s is %q, from %q", e.Name, figure.Key, origin, e.Source)
			}
		}
	}
	if stages != 12 || motors != 9+8 { // the SMS 60's motors and the PWX's
		t.Errorf("%d stages, %d motors", stages, motors)
	}
}

func TestSearchForgivesCaseSpacesAndDashes(t *testing.T) {
	c := Load(t.TempDir())
	for filter, want := range map[Filter]string{
		{Text: "ltm 80 p"}:                   "LTM80P-300-HSM",
		{Text: "ltm80-p"}:                    "LTM80P-300-HSM",
		{Text: "hsm 300"}:                    "LTM80F-300-HSM, LTM80P-300-HSM",
		{Text: "4108530ad"}:                  "LTM80P-300-HSM",
		{Text: "mms19"}:                      "MMS 19",
		{Text: "pm 12"}:                      "PM-120, PM-1200",
		{Kind: "Rotary", Motor: "DC"}:        "DRTM65-D35-HiDS",
		{Kind: "linear", Text: "hvm"}:        "HVM100N-30-HiSM",
		{Kind: "motor", Text: "sm 4"}:        "SM 24, SM 240, SM 440, SM 450",
		{Motor: "stepper closed loop"}:       "",
		{Kind: "rotary", Text: "LTM80P-300"}: "",
	} {
		if got := names(must(c.Search(filter))); got != want {
			t.Errorf("%+v finds %q, want %q", filter, got, want)
		}
	}
	if _, err := c.Search(Filter{Kind: "round"}); err == nil {
		t.Error("an unknown kind passes")
	}
	if _, err := c.Find("LTM80P"); err == nil || !strings.Contains(err.Error(), "did you mean LTM80P-300-HSM") {
		t.Errorf("a part of a name: %v", err)
	}
}

func TestMechanics(t *testing.T) {
	for _, c := range []struct {
		entry            Entry
		steps, describes string
	}{
		{must(Load(t.TempDir()).Find("MMS 19")), "375216/103", "0.2745 µm a full step"}, // 24 × 7817/103 / 0.5
		{typed("kind=belt", "motor=stepper", "pitch=2", "teeth=20", "gear=3", "full_steps=200"), "15", "66.67 µm a full step"},
		{typed("kind=rotary", "motor=dc", "gear=5", "encoder_lines=500"), "250/9", "0.036° an encoder count"},
		{typed("kind=linear", "motor=dc", "pitch=500um", "gear=1", "scale_step=100nm"), "10000", "0.1 µm a count of the scale"},
		{typed("kind=linear", "motor=dc", "pitch=1", "gear=7817/103", "scale_step=0,05"), "20000", "50 nm a count of the scale"},
		{typed("kind=linear", "motor=stepper_closed_loop", "pitch=2", "gear=1", "full_steps=200", "encoder_lines=1250", "scale_step=1"), "2500", "0.4 µm an encoder count"},
	} {
		if got := must(c.entry.Stage()).ExactStepsPerUnit().RatString(); got != c.steps || c.entry.Resolution() != c.describes {
			t.Errorf("%s steps to the unit, %s; want %s, %s", got, c.entry.Resolution(), c.steps, c.describes)
		}
	}
	if e := typed("kind=linear", "pitch=1", "travel=50", "gear=2", "kind=rotary"); e.Travel != 0 || e.Origin("pitch") != "" || e.Origin("gear") == "" {
		t.Errorf("millimetres have become degrees: %+v", e)
	}
}

func TestBadFiguresAreRefused(t *testing.T) {
	for figure, words := range map[string]string{
		"pitch=0": "above 0", "pitch=1deg": "must be mm", "travel=1,000": "can mean", "speed=5mm": "must be mm/s", "speed=NaN": "not a number",
		"full_steps=1.5": "whole number", "drive_current=-1": "above 0", "travel=1e300": "beyond any stage", "gear=2mm": "no unit",
		"motor=bldc": "not one of", "colour=red": "no figure",
	} {
		key, text, _ := strings.Cut(figure, "=")
		if _, err := typed("kind=linear").With(key, text, User); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("%s: %v", figure, err)
		}
	}
}

// The sample is as the first release wrote it. Don't regenerate it.
func TestFormat1OpensWhole(t *testing.T) {
	e := must(ReadFile("testdata/format-1.toml"))
	if e.Name != `Büro "A" belt` || e.PartNumber != "X-1" || e.Gear.String() != "7817/103" || e.Teeth != 20 || e.ScaleStep.String() != "0.1" ||
		e.Motor != device.ClosedLoopStepper || e.RatedCurrent != 1.8 || e.Acceleration != 93 || e.TopStepRate != 6000 ||
		e.Origin("hold_current") != User || e.Origin("speed") != Lab {
		t.Errorf("%+v", e)
	}
	for _, figure := range figures {
		if e.Origin(figure.Key) == "" {
			t.Errorf("%s is lost", figure.Key)
		}
	}
	if again := must(parse(string(e.encode()))); !reflect.DeepEqual(again, e) {
		t.Errorf("written and read again: %+v", again)
	}
}

func TestOwnEntriesAreKeptAndBrokenOnesNamed(t *testing.T) {
	home := t.TempDir()
	own := typed("kind=linear", "pitch=2")
	own.Name = "../LTM80P 300 HSM"
	stored := must(Load(home).Store(own, false))
	if filepath.Dir(stored.Path) != filepath.Join(home, "catalog") {
		t.Fatalf("stored as %s", stored.Path)
	}
	whole := string(own.encode())
	for name, text := range map[string]string{
		"cut.toml": whole[:len(whole)-40], "newer.toml": strings.Replace(whole, "format = 1", "format = 2", 1),
		"misspelt.toml": strings.Replace(whole, "pitch", "pitsh", 1), "twice.toml": strings.Replace(whole, "[own]", "[lab]\npitch = 1\n[own]", 1),
		"twin.toml": whole, "notes.txt": "not an entry",
	} {
		if err := os.WriteFile(filepath.Join(home, "catalog", name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	c := Load(home)
	skipped := errors.Join(c.Skipped...).Error()
	for _, words := range []string{"cut.toml: line", "cut off", "newer.toml: line 3: it has format 2", `misspelt.toml: line 8: "pitsh"`, "given twice", "twin.toml"} {
		if !strings.Contains(skipped, words) || len(c.Skipped) != 5 {
			t.Errorf("%q is missing from:\n%s", words, skipped)
		}
	}
	if found := must(c.Find("LTM80P-300-HSM")); found.Path != stored.Path {
		t.Errorf("the built-in entry hides the user's: %+v", found)
	}
	if _, err := c.Store(own, false); !errors.Is(err, ErrExists) {
		t.Errorf("storing it again: %v", err)
	}
	if _, err := os.Stat(must(c.Remove(stored))); err != nil {
		t.Error(err)
	}
}

func TestTheVendorsChipExample(t *testing.T) {
	c := Load(t.TempDir())
	e := must(c.FromChip("48.494.05AD|PKTM50-HSM|09010101|AFV710|1.000|1.0000|L2|SM.255.3,2V.B|1.8|200|0|100|20|4CN0"))
	if e.Name != "PKTM50-HSM" || e.Form != LeadScrew || e.Motor != device.Stepper || e.RatedCurrent != 1.8 || e.ScaleStep.String() != "0.1" ||
		e.Switches != FourLimits || e.SwitchLevel != "high" || e.Brake != "no" || e.Origin("encoder_lines") != "" || len(e.Missing()) > 0 {
		t.Errorf("%+v", e)
	}
	// The chip's figures go first, and the catalog fills in the rest.
	e = must(c.FromChip("41.085.30AD|LTM80P|1|A|2.000|1|L2|M|1.8|200|0|0|0|4CN0"))
	if e.Pitch.String() != "2" || e.Origin("pitch") != Maker || e.Travel != 295 || e.Origin("travel") != Lab {
		t.Errorf("%+v", e)
	}
	if e = must(c.FromChip("1|X|1|A|1|1|L7|M||200|0|0|0|")); len(e.Missing()) != 2 {
		t.Errorf("an unknown motor type and no current: %+v", e)
	}
	for _, text := range []string{"INFO1 INFO2", "1|X|1|A|abc|1|L2|M|1|200|0|0|0|4CN0"} {
		if _, err := c.FromChip(text); err == nil {
			t.Errorf("%q passes", text)
		}
	}
}

// survives checks that whatever is read can be written and read back the same.
func survives(t *testing.T, text string) {
	if e, err := parse(text); err == nil {
		e.Resolution()
		if again, err := parse(string(e.encode())); err != nil || !reflect.DeepEqual(again, e) {
			t.Fatalf("%q\nreads as %+v\nand again as %+v, %v", text, e, again, err)
		}
	}
	if e, err := parseChip(text); err == nil && e.Validate() != nil {
		t.Fatalf("%q gives %+v", text, e)
	}
}

var fuzzSeeds = []string{string(must(os.ReadFile("testdata/format-1.toml"))), "1|X|1|A|1.000|1.0000|L2|M|1.8|200|0|100|20|4CN0"}

func FuzzEntry(f *testing.F) {
	for _, seed := range fuzzSeeds {
		f.Add(seed)
	}
	f.Fuzz(survives)
}

func TestMangledEntriesAreReadOrRefused(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for round := range 2000 {
		text := []byte(fuzzSeeds[round%2])
		for range 1 + random.IntN(3) {
			text[random.IntN(len(text))] = "0123456789.,/|-e\"\n= "[random.IntN(20)]
		}
		survives(t, string(text))
	}
}

func TestEntriesAsPeopleSaveThem(t *testing.T) {
	want := must(ReadFile("testdata/format-1.toml"))
	text := string(must(os.ReadFile("testdata/format-1.toml")))
	in := func(e encoding.Encoding) string { return must(e.NewEncoder().String(text)) }
	for name, content := range map[string]string{
		"BOM":          in(unicode.UTF8BOM),
		"UTF-16":       in(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"Windows-1252": in(charmap.Windows1252),
		"CRLF":         strings.ReplaceAll(text, "\n", "\r\n"),
		"CR":           strings.ReplaceAll(text, "\n", "\r"),
		"remarks":      strings.ReplaceAll(text, "\n[", "\n\n# a remark\n\n["),
		"letter case":  strings.NewReplacer("pitch =", "PITCH =", "[maker]", "[Maker]", "format =", "Format =").Replace(text),
		"spaces":       strings.ReplaceAll(text, " = ", "\t=   "),
	} {
		path := filepath.Join(t.TempDir(), "entry")
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		if got, err := ReadFile(path); content == text || err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}
