package plotting

import (
	"bytes"
	"encoding/xml"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"stagewright/internal/fault"
)

func exported(t *testing.T, name string, charts ...Chart) []byte {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := Export(path, charts...); err != nil {
		t.Fatal(err)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestCSVSharesAnXColumnOnlyWhereItIsTheSame(t *testing.T) {
	got := exported(t, "a.csv", Chart{X: Axis{Label: "Time", Unit: "s", Span: Range{5, 6}}, Y: Axis{Label: "Position", Unit: "mm"}, Series: []Series{
		{Points: []Point{{0, -1.5}, {0.1, math.NaN()}}},
		{Label: "Spread", Style: Band, Points: []Point{{0, 1}, {0.1, 2}}, Upper: []float64{3, 4}},
		{Label: `Run "2", raw`, Points: []Point{{0.05, 1234567}}},
	}})
	want := `Time (s),Position (mm),Spread min (mm),Spread max (mm),Time (s),"Run ""2"", raw (mm)"
0,-1.5,1,3,0.05,1234567
0.1,,2,4,,
`
	if string(got) != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestALabelIsNoFormula(t *testing.T) {
	for label, want := range map[string]string{
		"=1+1": "'=1+1", "+5 % KP": "'+5 % KP", "-x": "'-x", "@home": "'@home", "\t=1": "' =1", "a;=1": "a;'=1", "KP=5": "KP=5",
	} {
		if got := exported(t, "a.csv", Chart{Series: []Series{{Label: label}}}); string(got) != "x,"+want+"\n" {
			t.Errorf("%q is written as %q", label, got)
		}
	}
}

func TestALabelStaysTextInSVG(t *testing.T) {
	const label = `KP<5 & "µ" </text><b>`
	var file struct {
		Texts []string `xml:"g>text"`
		Paths []struct {
			D string `xml:"d,attr"`
		} `xml:"g>path"`
	}
	data := exported(t, "a.svg", Chart{Title: "two\nlines\x00\xff", Y: Axis{Label: "Position", Unit: "mm"}, Series: []Series{{Label: label, Points: []Point{{0, 0}, {1, 1}, {2, math.NaN()}}}}})
	if err := xml.Unmarshal(data, &file); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{label, "Position (mm)", "0.5", "two lines \uFFFD"} {
		if !slices.Contains(file.Texts, want) {
			t.Errorf("%q is not among %q", want, file.Texts)
		}
	}
	if len(file.Paths) != 2 || strings.Contains(file.Paths[1].D, "NaN") {
		t.Errorf("want the legend's line and the series, got %v", file.Paths)
	}
}

func TestPNGShowsTheSeries(t *testing.T) {
	picture, err := png.Decode(bytes.NewReader(exported(t, "a.PNG", Chart{Series: []Series{{Ink: 1, Points: []Point{{0, 0}, {1, 1}}}}})))
	if err != nil {
		t.Fatal(err)
	}
	for y := range picture.Bounds().Dy() {
		if picture.At(1000, y) == (Look{}).Color(1) {
			return
		}
	}
	t.Error("the line does not cross the middle of the picture")
}

func TestAnUnknownExtensionIsRefusedAndNothingIsWritten(t *testing.T) {
	folder := t.TempDir()
	err := Export(filepath.Join(folder, "plot.jpg"), Chart{})
	if files, _ := os.ReadDir(folder); !fault.IsInput(err) || len(files) > 0 {
		t.Errorf("got %v and the files %v", err, files)
	}
}
