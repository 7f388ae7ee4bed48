package report

import (
	"bytes"
	_ "embed" // for the template and its style
	"fmt"
	"html/template"
	"slices"
	"strings"

	"stagewright/device"
	"stagewright/internal/locale"
	"stagewright/internal/textfile"
	"stagewright/internal/version"
)

var (
	//go:embed page.html
	layout string
	//go:embed page.css
	style template.CSS
)

// moment is how dates are written in every language.
const moment = "2006-01-02 15:04 -07:00"

// page is what the template shows. Every text in it is finished, and is escaped there.
type page struct {
	Language string
	Style    template.CSS
	Title    string
	Subject  string       // the controller
	Name     string       // of the document
	Footer   template.CSS // Name, for each sheet of paper
	Facts    []fact
	Cautions []string
	Note     fact
	Overview table
	Sections []section
	Scope    []string // what is in the report, and what is not
}

type fact struct{ Label, Value string }

type table struct {
	Headings []string
	Rows     [][]string
}

// writer puts a report into one language. Names and notes never pass through the language.
type writer struct {
	*Report
	l *locale.Locale
}

func (r *Report) html(language *locale.Locale) ([]byte, error) {
	parsed, err := template.New("page").Parse(layout)
	if err != nil {
		return nil, err
	}
	p, err := writer{r, language}.page()
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	err = parsed.Execute(&out, p)
	return out.Bytes(), err
}

func (w writer) page() (page, error) {
	p := page{
		Language: w.l.Language(), Style: style, Title: w.l.Text("Set-up report"), Subject: w.subject(),
		Facts: w.identity(), Cautions: w.cautions(), Note: fact{w.l.Text("User's note"), printableLines(w.Note)}, Overview: w.overview(),
		Scope: []string{w.l.Text("These are the values in force. Live values, and parameters that the axis's motor type does not use, are left out. The stages are as they were told to Stagewright.")},
	}
	p.Name = strings.Join(slices.DeleteFunc([]string{p.Title, p.Subject, textfile.OneLine(w.Set.Serial), w.made.Format(moment)}, func(s string) bool { return s == "" }), " · ")
	p.Footer = cssString(p.Name)
	if missing := w.Set.Missing(); len(missing) > 0 {
		p.Scope = append(p.Scope, w.l.Format("Not reported by this controller: %s.", strings.Join(missing, ", ")))
	}
	for _, axis := range append(w.Axes(), device.Global) {
		s, err := w.section(axis)
		if err != nil {
			return p, err
		}
		if len(s.Groups) > 0 || s.Switches != nil {
			p.Sections = append(p.Sections, s)
		}
	}
	return p, nil
}

func (w writer) subject() string {
	if w.simulated {
		return w.l.Format("%s, simulated", w.Set.Model.Name())
	}
	return w.Set.Model.Name()
}

func (w writer) identity() []fact {
	reported := func(text string) string {
		if text == "" {
			return w.l.Text("not reported")
		}
		return textfile.OneLine(text)
	}
	port := textfile.OneLine(w.port)
	if w.baud > 0 {
		port += ", " + w.l.Format("%d baud", w.baud)
	}
	return []fact{
		{w.l.Text("Controller"), w.subject()}, {w.l.Text("Serial number"), reported(w.Set.Serial)}, {w.l.Text("Firmware"), reported(w.Set.Firmware)},
		{w.l.Text("Date"), w.made.Format(moment)}, {w.l.Text("Port"), port}, {w.l.Text("Made with"), "Stagewright " + version.Number},
	}
}

func (w writer) cautions() (cautions []string) {
	if w.simulated {
		cautions = append(cautions, w.l.Text("This is a simulator. Nothing on this page was read from or measured on real hardware."))
	}
	if w.partial {
		cautions = append(cautions, w.l.Text("This report covers only the axes that are listed below, and none of the controller's own settings."))
	}
	for _, loan := range w.loans {
		if _, shown := w.Set.Sections[loan.Axis]; shown {
			cautions = append(cautions, w.l.Format("Axis %d: a motion that was cut off has left %s at %d. Its own value is %d.", int(loan.Axis), loan.Name, int64(loan.Borrowed), int64(loan.Original)))
		}
	}
	return cautions
}

func (w writer) overview() table {
	t := table{Headings: []string{w.l.Text("Axis"), w.l.Text("Stage"), w.l.Text("Motor")}}
	headlines := slices.DeleteFunc(w.Set.Model.Table().Stored(device.Unnumbered), func(p *device.Parameter) bool { return !p.Headline })
	for _, p := range headlines {
		t.Headings = append(t.Headings, w.l.Text(p.Label))
	}
	for _, axis := range w.Axes() {
		view := w.Set.View(axis)
		row := []string{w.l.Format("%d", int(axis)), w.stageName(view), w.l.Text(view.Motor().String())}
		for _, p := range headlines {
			cell := "–"
			if shown(view, p) {
				cell = w.parameter(view.Reading(p)).headline()
			}
			row = append(row, cell)
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// printableLines keeps the lines of a text, and none of its other control characters.
func printableLines(text string) string {
	lines := strings.Split(strings.ToValidUTF8(text, "\uFFFD"), "\n")
	for i, line := range lines {
		lines[i] = textfile.Printable(line)
	}
	return strings.TrimSpace(strings.Join(lines, "\n"))
}

// cssString quotes a text with every letter escaped. The template would take a text in quotes for a URL.
func cssString(text string) template.CSS {
	var escaped strings.Builder
	for _, letter := range text {
		fmt.Fprintf(&escaped, `\%x`, letter)
	}
	return template.CSS(`"` + escaped.String() + `"`)
}
