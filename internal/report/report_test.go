package report

import (
	"bytes"
	"image"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/synctest"

	"golang.org/x/net/html"

	"stagewright/catalog"
	"stagewright/device"
	"stagewright/device/connect"
	"stagewright/device/dip"
	"stagewright/internal/fault"
	"stagewright/internal/locale"
	"stagewright/paramset"
	"stagewright/plotting"
)

// rig is a simulator with its data folder.
type rig struct {
	t *testing.T
	paramset.Bench
	connection *connect.Connection
}

func onSimulator(t *testing.T, model string, test func(rig)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		c, err := connect.Open(t.Context(), connect.Options{Port: "sim:" + model, Home: t.TempDir()})
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = c.Close() }()
		test(rig{t, paramset.Bench{Controller: c.Controller, Folder: c.Folder}, c})
	})
}

func (r rig) must(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

// mount gives an axis a 1 mm spindle.
func (r rig) mount(axis device.Axis, name string, steps int64) {
	one, err := catalog.ParseFraction("1")
	r.must(err)
	r.must(r.SetStage(axis, catalog.Stage{Name: name, Kind: catalog.Linear, Pitch: one, Gear: one, Steps: steps}))
}

func (r rig) send(lines ...string) {
	for _, line := range lines {
		_, err := r.Controller.Send(r.t.Context(), line)
		r.must(err)
	}
}

func (r rig) read(axes ...device.Axis) *Report {
	if axes == nil {
		axes = r.Everything()
	}
	report, err := Read(r.t.Context(), r.connection, axes, nil)
	r.must(err)
	return report
}

// shownPage is a page as a browser takes it apart.
type shownPage struct {
	t        *testing.T
	source   string
	text     string   // a "|" parts the elements
	elements []string // with the names of their attributes
}

func (r rig) show(report *Report) shownPage { return r.showIn(report, locale.For("en")) }

func (r rig) showIn(report *Report, language *locale.Locale) shownPage {
	r.t.Helper()
	path := filepath.Join(r.t.TempDir(), "report.html")
	r.must(report.WriteFile(path, language))
	source, err := os.ReadFile(path)
	r.must(err)
	page := shownPage{t: r.t, source: string(source)}
	tokens := html.NewTokenizer(strings.NewReader(page.source))
	for tokens.Next() != html.ErrorToken {
		switch token := tokens.Token(); token.Type {
		case html.TextToken:
			if text := strings.TrimSpace(token.Data); text != "" {
				page.text += "|" + text
			}
		case html.StartTagToken, html.SelfClosingTagToken:
			for _, attribute := range token.Attr {
				token.Data += " " + attribute.Key
			}
			page.elements = append(page.elements, token.Data)
		}
	}
	return page
}

func (p shownPage) has(all ...string) {
	p.t.Helper()
	for _, words := range all {
		if !strings.Contains(p.text, words) {
			p.t.Errorf("the page lacks %q:\n%s", words, p.text[strings.LastIndex(p.text, "}"):])
		}
	}
}

func (p shownPage) lacks(all ...string) {
	p.t.Helper()
	for _, words := range all {
		if strings.Contains(p.text, words) {
			p.t.Errorf("the page has %q", words)
		}
	}
}

// levers counts the switches and jumpers that are drawn in a position, and the legend's sample.
func (p shownPage) levers() int {
	return len(regexp.MustCompile(`rx="[\d.]+" fill="#2563c9"`).FindAllString(p.source, -1))
}

func TestEveryControllerGetsAPageThatStandsAlone(t *testing.T) {
	outside := regexp.MustCompile(`(?i)<script|<link|<img|\bsrc=|href=|url\(|@import|Zgotmpl|%!`)
	for _, model := range connect.Models() {
		onSimulator(t, model.ID(), func(r rig) {
			page := r.show(r.read())
			page.has("|Controller|"+model.Name()+", simulated", "This is a simulator", "|Firmware|"+r.Controller.Identity().Firmware, "|Date|2000-01-0", "Switches and jumpers")
			if found := outside.FindString(page.source); found != "" {
				t.Errorf("the page of the %s has %s", model.Name(), found)
			}
		})
	}
}

func TestParametersAreThoseOfTheMotorInBothUnits(t *testing.T) {
	onSimulator(t, "ps35", func(r rig) {
		r.mount(1, "Slide", 200)
		r.send("MCSTP1=50", "PVEL1=503316") // 503316 / 65536 counts in 256 µs, at 10000 counts/mm
		stepper := r.show(r.read(1))
		stepper.has("|Axis 1|Slide", "|One count|0.1 µm", "|Speed|3 mm/s|PVEL=|503316", "DRICUR=", "only the axes that are listed")
		stepper.lacks("FKP=", "Axis 2", "BAUDRATE=", "step response")
		servo := r.show(r.read(3))
		servo.has("|FKP=|25", "lengths are in counts", "None has been measured")
		servo.lacks("DRICUR=")
		r.show(r.read()).has("|BAUDRATE=|9600")
	})
}

func TestWhatAPWXCannotReportIsMarked(t *testing.T) {
	onSimulator(t, "pwx", func(r rig) {
		r.show(r.read()).has("|Speed\u00a0†|", "|Current waveform|Pure sine", "|Power-up sequence\u00a0†|not known", "† Sent, not readable", "|Sequence 1|TEST")
	})
}

func TestOnlyKnownPositionsAreDrawn(t *testing.T) {
	for _, c := range []struct {
		model        string
		baud, levers int
		words        string
	}{
		{"ps35", 9600, 0, "|Main board|Not known."},
		{"ps30", 9600, 0, "|PCI card|Not known."},
		{"sms60", 0, 0, "|Computer board|Not known."},
		{"sms60", 115200, 0, "|Computer board|Not known."},
		{"sms60", 19200, 4, "|baud|19200"}, // the interface, and three for the rate
		{"pwx", 9600, 3, "|address|0"},
		{"mx4q", 9600, 2 * (6 + 1), "|address|1"}, // two units, each with two free switches and a legend
	} {
		onSimulator(t, c.model, func(r rig) {
			report := r.read()
			report.baud = c.baud
			page := r.show(report)
			page.has(c.words)
			if factoryGreen := "#1a7f4b"; page.levers() != c.levers || strings.Contains(page.source, factoryGreen) {
				t.Errorf("%s at %d baud: %d positions are drawn, want %d and no factory mark", c.model, c.baud, page.levers(), c.levers)
			}
		})
	}
}

func TestNamesAndNotesStayText(t *testing.T) {
	const markup = `"';}</style></title></text></svg><script>alert(1)</script><img src=x onerror=alert(1)>&amp;{{.}}%d<!--`
	pageWith := func(model string, axis device.Axis, text string) (page shownPage) {
		onSimulator(t, model, func(r rig) {
			r.mount(axis, text, 2000)
			r.storeSample(axis)
			report := r.read()
			report.Note, report.port, report.Set.Firmware, report.Set.Serial = text+"\n"+text, text, text, text
			report.steps[axis].Notes = []string{text}
			if held := report.Set.Sections[axis].Sequences; held != nil {
				held[2] = text
			}
			page = r.show(report)
		})
		page.t = t
		return page
	}
	for model, axis := range map[string]device.Axis{"ps35": 3, "pwx": 0, "mx4q": 0} {
		hostile := pageWith(model, axis, markup)
		if harmless := pageWith(model, axis, "plain"); !slices.Equal(hostile.elements, harmless.elements) {
			t.Errorf("%s: markup has changed the page's elements", model)
		}
		hostile.has("|"+markup+"\n"+markup+"|", "|Firmware|"+markup+"|")
	}
}

// The template takes the drawings as they are.
func TestTextsInDrawingsStayText(t *testing.T) {
	hostile := func(string) string { return "</text><script>" }
	board := dip.Boards()[0]
	for _, drawing := range [][]byte{
		board.Factory().Draw(board.Groups[0], dip.View{Width: drawingWidth, Translate: hostile}).SVGAsFound(),
		plotting.SVG(image.Pt(500, 250), plotting.Look{}, plotting.Chart{Y: plotting.Axis{Label: hostile("")}}),
	} {
		if bytes.Contains(drawing, []byte("<script")) || !bytes.Contains(drawing, []byte("&lt;script")) {
			t.Errorf("the text is markup, or missing:\n%s", drawing)
		}
	}
}

func TestGermanLeavesNamesAndNotesAlone(t *testing.T) {
	onSimulator(t, "ps35", func(r rig) {
		r.mount(3, "Whole controller", 2000)
		r.store(3, strings.Replace(r.sample(), "Slide", "Whole controller", 1))
		report := r.read(3)
		report.Note, report.Set.Firmware = "No stage", "1.11"
		page := r.showIn(report, locale.For("de"))
		page.has("|Achse 3|Whole controller", "|No stage|", "|Firmware|1.11", "Letzte Sprungantwort", "|0,2000 mm", "|25,0 %", "|0,2")
		page.lacks("|0.2")
	})
}

func TestAReportReplacesNoBackup(t *testing.T) {
	folder := t.TempDir()
	for name, words := range map[string]string{"backup.toml": ".html", "report": ".html", "missing/report.html": "no folder"} {
		if err := new(Report).WriteFile(filepath.Join(folder, name), locale.For("en")); !fault.IsInput(err) || !strings.Contains(err.Error(), words) {
			t.Errorf("%s: %v", name, err)
		}
	}
}
