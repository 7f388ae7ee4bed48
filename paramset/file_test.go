package paramset

import (
	"errors"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"stagewright/device"
	"stagewright/device/connect"
	"stagewright/internal/fault"
)

// slideFile is a PS 90 export of our own making: 2000 counts/mm, 1.44 A, 0.48 A, 5 mm/s, 100 mm/s².
const slideFile = "testdata/ps90-slide.owd"

// These are stored samples of our formats. Every later version must open them whole.
const (
	formatOneFile = "testdata/format-1.toml"
	formatTwoFile = "testdata/format-2.toml"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func model(id string) device.Model { return must(connect.Find(connect.Sources(), id)) }
func textOf(path string) string    { return string(must(os.ReadFile(path))) }

func readText(t *testing.T, content string, source device.Model) (*Set, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	set, err := ReadFile(path, source)
	if err == nil {
		err = set.Validate()
	}
	return set, err
}

func sameContent(a, b *Set) bool {
	return a.Model == b.Model && maps.EqualFunc(a.Sections, b.Sections, func(a, b Section) bool {
		return maps.Equal(a.Values, b.Values) && (a.Stage == b.Stage || a.Stage != nil && b.Stage != nil && *a.Stage == *b.Stage)
	})
}

func TestTheSameNumbersMeanAnotherCurrentOnEachModel(t *testing.T) {
	for id, want := range map[string]string{"ps90": "open-loop stepper, 1.44 A, 5 mm/s, 100 mm/s²", "ps35": "open-loop stepper, 0.72 A, 5 mm/s, 100 mm/s²"} {
		if got := must(ReadFile(slideFile, model(id))).View(Unnumbered).Summary(); got != want {
			t.Errorf("%s: got %q, want %q", id, got, want)
		}
	}
	if _, err := ReadFile(slideFile, nil); !errors.Is(err, ErrSourceUnknown) {
		t.Errorf("without a source: got %v", err)
	}
}

func TestFormatOneOpensWhole(t *testing.T) {
	set := must(ReadFile(formatOneFile, nil))
	view := set.View(1)
	if len(set.Sections) != 4 || len(set.Missing()) > 0 || set.Serial != "00000035" || set.Sections[device.Global].Values["TERM"] != 2 {
		t.Errorf("got %v, lacking %v", set.Axes(), set.Missing())
	}
	if view.Stage.Name != "Prüfschlitten 5µ" || view.Values["SMK"] != 9 || view.Summary() != "open-loop stepper, 1.419 A, 5 mm/s, 100 mm/s²" {
		t.Errorf("got %v: %s", view.Stage, view.Summary())
	}
}

func TestFormatTwoOpensWhole(t *testing.T) {
	view := must(ReadFile(formatTwoFile, nil)).View(Unnumbered)
	if view.Model.ID() != "ps90" || view.Stage.TopSpeed != 12.5 || view.Summary() != "open-loop stepper, 1.44 A, 5 mm/s, 100 mm/s²" {
		t.Errorf("got %+v: %s", view.Stage, view.Summary())
	}
}

func TestWritingAndReadingChangesNothing(t *testing.T) {
	set := must(readText(t, strings.Replace(textOf(formatOneFile), `gear = "1"`, `gear = "7817/103"`+"\ntravel = 12.25", 1), nil))
	set.Sections[1].Stage.Name = `a "name" with \ and # in it`
	path := filepath.Join(t.TempDir(), "set.toml")
	if err := set.WriteFile(path); err != nil || !sameContent(set, must(ReadFile(path, nil))) {
		t.Errorf("it came back changed (%v):\n%s", err, textOf(path))
	}
}

func TestOWISoftExportReadsBack(t *testing.T) {
	set := must(ReadFile(slideFile, model("ps35")))
	path := filepath.Join(t.TempDir(), "axis.OWD")
	if err := set.WriteFile(path); err != nil || !sameContent(set, must(ReadFile(path, model("ps35")))) {
		t.Errorf("it came back changed (%v):\n%s", err, textOf(path))
	}
	if text := textOf(path); !strings.HasPrefix(text, "FKP=10\r\nFST=256\r\nSMK=1111\r\n") || !strings.Contains(text, "\r\npitch=2.0000\r\n") {
		t.Errorf("got %q", text)
	}
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	in := func(e encoding.Encoding) func(string) string {
		return func(text string) string { return must(e.NewEncoder().String(text)) }
	}
	for name, vary := range map[string]func(string) string{
		"BOM":          in(unicode.UTF8BOM),
		"UTF-16":       in(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16, bare": in(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"Windows-1252": in(charmap.Windows1252),
		"CRLF":         strings.NewReplacer("\n", "\r\n").Replace,
		"CR":           strings.NewReplacer("\n", "\r").Replace,
		"blank lines":  strings.NewReplacer("\n", " \n\n").Replace,
		"letter case":  strings.NewReplacer("PVEL", "pVel", "pitch", "PITCH", "[axis", "[Axis").Replace,
		"spaces":       strings.NewReplacer("=", "\t=  ").Replace,
		"no-break":     strings.NewReplacer("=", "=\u00a0").Replace,
		"quotes":       strings.NewReplacer("DRICUR=60", `DRICUR="60"`).Replace,
		"comma":        strings.NewReplacer("2.0000", "2,0000").Replace,
	} {
		for path, source := range map[string]device.Model{slideFile: model("ps90"), formatOneFile: nil} {
			if set, err := readText(t, vary(textOf(path)), source); err != nil || !sameContent(set, must(ReadFile(path, source))) {
				t.Errorf("%s as %s differs (%v)", path, name, err)
			}
		}
	}
}

func TestABadFileGetsItsLineAndTheReason(t *testing.T) {
	const head = "format = 1\nmodel = \"ps35\"\n[axis.1.parameters]\n"
	owd := func(old, replacement string) string { return strings.Replace(textOf(slideFile), old, replacement, 1) }
	for content, want := range map[string]string{
		"":                                           "empty",
		"a\x01\x00\x00\x00":                          "not a text file",
		head + "PVEL = ":                             "line 4",
		head + "PVEL = 0":                            "line 4: PVEL=0 is out of range; it takes 1 to 2147483647",
		head + "\nDRICUR = 101":                      "line 5: DRICUR=101 is out of range",
		head + "PVEL = nan":                          "line 4: PVEL must be a raw value",
		head + "PVEL = 1.000":                        "line 4: PVEL must be a raw value",
		head + "PVEL = [1]":                          "line 4: pvel must be a number",
		head + `MODE = "up"`:                         "line 4: MODE",
		head + "PVLE = 1":                            `line 4: "PVLE" is not a setting`,
		head + "TERM = 1":                            `line 4: "TERM" is not a setting of the axis 1`,
		head + "FKP = 1\nfkp = 2":                    "line 5: fkp is given twice, first in line 4",
		head + "[axis.x.parameters]":                 "line 4: axis.x has no axis number",
		head + "[axis.1.stage]\npitch = 0":           "line 5: pitch",
		head + "[axis.1.stage]\npitch = 1":           "line 4: \"\" is no kind of stage",
		"format = 1\nmodel='ps35'\naxis = 3":         "line 3: axis must be a heading",
		"format = 1\nmodel='ps35'":                   "holds no parameters",
		"format = 1\nmodel='ps99'":                   `line 2: the model "ps99"`,
		"format = 3":                                 "line 1: it has format 3, and this Stagewright reads up to format 2",
		"model = 'ps35'":                             "no format version",
		head + "a = " + strings.Repeat("[", 100_000): "line 4: it is nested",
		textOf(formatOneFile)[:900]:                  "cut off",
		textOf(slideFile)[:200]:                      "cut off",
		owd("DRICUR=60", "DRICUR=160"):               "line 19: DRICUR=160 is out of range",
		owd("DRICUR=60", "DRICUR=6O"):                "line 19: DRICUR",
		owd("DRICUR=60", "DRICUR 60"):                "line 19: \"DRICUR 60\" is not of the form NAME=value",
		owd("HOLCUR=20", "dricur=20"):                "line 20: DRICUR is 20 here, but 60 in line 19",
		owd("SMK=1111", "SMK=15"):                    "line 3: SMK: \"15\" is not a switch mask",
		owd("RELAT=0", "RELAT=1"):                    "line 25: RELAT",
		owd("2.0000", "2,000"):                       "line 35: PITCH: \"2,000\" can mean 2.000 or 2000",
		owd("2.0000", "NaN"):                         "line 35: PITCH",
		owd("FKP=10", "AMPMODE=3"):                   "from the PS 10, not from the PS 90",
	} {
		var source device.Model
		if strings.Contains(content, "FST=256") {
			source = model("ps90")
		}
		if _, err := readText(t, content, source); !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want bad input with %q", err, want)
		}
	}
}
