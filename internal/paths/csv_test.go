package paths

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"stagewright/assets"
	"stagewright/device"
	"stagewright/internal/fault"
)

func mustParse(t testing.TB, text string) *Path {
	t.Helper()
	file, err := Parse(text)
	if err != nil {
		t.Fatalf("%v, in:\n%s", err, text)
	}
	return file.Path
}

func withoutLines(p *Path) *Path {
	for i := range p.Rows {
		p.Rows[i].Line = 0
	}
	return p
}

var spellings = map[string]string{
	"commas":           "x,y\n0.5,1250\n-1.125,2\n",
	"semicolons":       "x;y\n0,5;1250\n-1,125;2\n",
	"tabs":             "X\tY\n0,5\t1250\n-1,125\t2",
	"quoted commas":    `"x","y"` + "\n" + `"0,5","1250"` + "\n" + `"-1,125","2"`,
	"title":            "Probe 7, Montag;;\n;;\nx;y;\n0,5;1250;\n\n-1,125;2;\n;;\n",
	"sep line":         "sep=;\nx;y\n0,5;1250\n-1,125;2\n",
	"no headings":      "0,5;1250\n-1,125;2\n",
	"title alone":      "Scan of 3 May\n0.5,1250\n-1.125,2\n",
	"spaces":           "0,5  1250\n-1,125 2\n",
	"padded":           "x , y\n 0.5 , 1250\n -1.125 , 2\n",
	"other columns":    "n;y;remark;x\n1;1250;\"a;b\nc\";0,5\n2;2;;-1,125\n",
	"thousands":        "x;y\n0,5;1.250,0\n−1,125;2\n",
	"spaced thousand":  "x;y\n0,5;1 250\n-1,125;2\n",
	"exponents":        "x;y\n5,0E-01;1,25E+03\n-1,125E+00;2\n",
	"German":           "Typ;Achse 1;Achse 2\nPunkt;0,5;1250\nLinie;-1,125;2\n",
	"numbered":         "#;x;y\n1;0,5;1250\n2;-1,125;2\n",
	"NumPy":            "# y x\n1.25e+03 5.0e-01\n2.0e+00 -1.125e+00\n",
	"title of letters": "x y table\n0.5 1250\n-1.125 2\n",
	"comments":         "# made by hand\nx,y\n0.5,1250\n# back\n-1.125,2\n",
}

func TestEverySpellingGivesTheSamePath(t *testing.T) {
	want := &Path{[]Column{{Axis: 1}, {Axis: 2}}, []Row{{Kind: Point, At: [3]float64{0.5, 1250}}, {Kind: Line, At: [3]float64{-1.125, 2}}}}
	for name, text := range spellings {
		if got := withoutLines(mustParse(t, text)); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestUnitsSurviveEveryEncoding(t *testing.T) {
	const text = "Kreis für Probe 1\r\nkind;x (µm);y/mm;angle [°];speed [µm/s]\r\npoint;500;0,25;;750\r\narc;1 mm;0,25;-90°;\r\n"
	want := &Path{[]Column{{1, "mm"}, {2, "mm"}}, []Row{{Point, [3]float64{0.5, 0.25}, 0, 0.75, 3}, {Arc, [3]float64{1, 0.25}, -90, 0, 4}}}
	for _, code := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		name := filepath.Join(t.TempDir(), "path.csv")
		data, _ := code.NewEncoder().Bytes([]byte(text))
		if err := os.WriteFile(name, data, 0o600); err != nil {
			t.Fatal(err)
		}
		if file, err := ReadFile(name); err != nil || !reflect.DeepEqual(file.Path, want) {
			t.Errorf("%v: got %+v, %v", code, file, err)
		}
	}
}

var badFiles = map[string]string{
	"x;y\n1,250;2\n3;4":                            `line 2: x: "1,250" can have a decimal mark or a thousands mark`,
	"x;y\n1;2\n3;10.000":                           "line 3: y: \"10.000\" can have a decimal mark or a thousands mark, and the other numbers don't tell; write 10.0000 or 10000",
	"x;y\n0.5;2\n1,250;4":                          `line 3: x: "1,250" can have`,
	"x,y\n1,2\n1,5,2,5":                            "line 3: it has 4 cells for 2 columns; if a comma is a decimal mark",
	"x,y,speed\n1,2,\n1,5,2,":                      "line 3: it has 4 cells for 3 columns",
	"1,5,2,5\n3,5,4,5":                             "line 1 has 4 numbers",
	"time;position\n0;1\n1;2":                      "line 1 looks like headings",
	"1;x\n2;3\n4;5":                                "line 1 is neither a title nor a row of numbers",
	"x;y\n1;2\n3;":                                 "line 3: y is empty",
	"x;y\n1;2\nNaN;3":                              `line 3: x: "NaN" is not a number`,
	"x;y\n1;2\n1e300;3":                            "line 3: 1e+300 is far too large",
	"x;y\n1;2\n1.2.3;3":                            `line 3: x: "1.2.3" is not a number`,
	"x;y;note\n1;2;\"5 inch\n3;4;\n5;6;":           "line 2: a quotation mark is never closed",
	"x [inch];y\n1;2\n3;4":                         `line 1: the unit of "x [inch]" is not known`,
	"x [mm];y\n1;2\n3 deg;4":                       "line 3: x [mm]: the unit ° doesn't fit",
	"x;y;X\n1;2;3\n3;4;5":                          `line 1: "x" and "X" are the same column`,
	"kind;x;y\npoint;1;2\ncurve;3;4":               `line 3: "curve" is no kind of row`,
	"kind;x;y;angle\narc;1;2;90\nline;3;4;":        "line 2: a path cannot begin with an arc",
	"kind;x;y;angle\npoint;1;2;\narc;1;2;90":       "line 3: the arc's centre is where it starts",
	"kind;x;y\npoint;1;2\narc;3;4":                 "line 3: an arc needs an angle",
	"x;y;angle\n1;2;\n3;4;90":                      "line 3: a line takes no angle",
	"x;y;speed\n1;2;1\n3;4;0":                      "line 3: the speed is 0",
	"x [mm];y;speed [deg/s]\n1;2;1\n3;4;":          "the speed is in °/s",
	"x;y\n1;2\n#DIV/0!;3\n4;5":                     `line 3: x: "#DIV/0!" is not a number`,
	"x;y\n1;2":                                     "needs a start and at least one more row",
	"\n \n":                                        "it is empty",
	"# Stagewright path (format 2)\nx,y\n1,2\n3,4": "it is in format 2",
}

func TestBadFilesGetTheLineAndTheCause(t *testing.T) {
	for text, want := range badFiles {
		if _, err := Parse(text); !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestUnitsBelowTheHeadings(t *testing.T) {
	p := mustParse(t, "x\ty\nµm\t[deg]\n500\t1\n0\t2")
	if len(p.Rows) != 2 || p.Rows[0].At != [3]float64{0.5, 1} || !reflect.DeepEqual(p.Columns, []Column{{1, "mm"}, {2, "°"}}) {
		t.Errorf("got %+v", p)
	}
}

func TestPassedOverColumnsAreNamed(t *testing.T) {
	file, err := Parse("x;y;spede\n1;2;1\n3;4;1")
	if err != nil || len(file.Notes) != 1 || !strings.Contains(file.Notes[0], "spede") {
		t.Errorf("got %+v, %v", file, err)
	}
}

// The samples are stored files of format 1. Don't regenerate them.
func TestStoredFilesReadAndWriteBackUnchanged(t *testing.T) {
	type travel = map[device.Axis]device.Counts
	for name, want := range map[string]*File{
		"path-format-1.csv": {Path: &Path{[]Column{{2, "mm"}, {1, "mm"}, {3, "°"}}, []Row{
			{Point, [3]float64{10, 5, 0}, 0, 1.5, 3}, {Line, [3]float64{12.125, 5, 0}, 0, 0, 4}, {Arc, [3]float64{12.125, 7, 90}, -180, 0.75, 5},
		}}},
		"table-format-1.csv": {Table: []device.Segment{
			{Travel: travel{1: 1000, 2: -500, 3: 2000}, Ticks: 98, Ramped: true}, {Travel: travel{1: 0, 3: 40}, Ticks: 20}, {}, {Travel: travel{2: 7}, Ticks: 1638},
		}},
	} {
		stored, copied := filepath.Join("testdata", name), filepath.Join(t.TempDir(), name)
		if got, err := ReadFile(stored); err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("%s: got %+v, %v", name, got, err)
		}
		if err := want.WriteFile(copied); err != nil {
			t.Fatal(err)
		}
		before, _ := os.ReadFile(stored)
		if after, _ := os.ReadFile(copied); string(after) != string(before) {
			t.Errorf("%s is written as:\n%s", name, after)
		}
	}
}

// checkAnyText holds for every input: a clear refusal, or a path that survives saving and can be planned.
func checkAnyText(t *testing.T, text string) {
	file, err := Parse(text)
	switch {
	case err != nil && !fault.IsInput(err):
		t.Fatalf("%q: %v is not marked as bad input", text, err)
	case err != nil:
	case file.Path == nil:
		if again, err := Parse(encodeTable(file.Table)); err != nil || !SameTable(again.Table, file.Table) {
			t.Fatalf("%q changes on saving: %v", text, err)
		}
		_, _ = PlanTable(file.Table, slides())
	default:
		if again := mustParse(t, file.Path.encode()); !reflect.DeepEqual(withoutLines(again), withoutLines(file.Path)) {
			t.Fatalf("%q: %+v is %+v after saving", text, file.Path, again)
		}
		if plan, err := file.Path.Plan(slides(), Options{}); err == nil && plan.Err() == nil {
			checkTable(t, plan)
		}
	}
}

func corpus() []string {
	table, _ := os.ReadFile("testdata/table-format-1.csv")
	path, _ := os.ReadFile("testdata/path-format-1.csv")
	return []string{assets.ExamplePath, string(table), string(path), spellings["title"], spellings["thousands"], spellings["spaces"], spellings["other columns"]}
}

func FuzzParse(f *testing.F) {
	for _, text := range corpus() {
		f.Add(text)
	}
	f.Fuzz(checkAnyText)
}

func TestDamagedFiles(t *testing.T) {
	random, seeds := rand.New(rand.NewPCG(7, 7)), corpus()
	pieces := []string{"", "", ",", ";", ".", "\n", "\t", " ", `"`, "-", "0", "9", "000", "e9", "mm", "arc", "#", "µ", "\xff"}
	for range 250 {
		text := seeds[random.IntN(len(seeds))]
		for range 1 + random.IntN(3) {
			at := random.IntN(len(text))
			text = text[:at] + pieces[random.IntN(len(pieces))] + text[at+random.IntN(2):]
		}
		checkAnyText(t, text)
	}
}
