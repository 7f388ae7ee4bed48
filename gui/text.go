package gui

import (
	"regexp"
	"sort"
	"strings"
	"unicode"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/widget"
)

// text is a label without padding, in any size and any colour of the theme.
type text struct {
	widget.BaseWidget
	content string // translated as it is drawn, unless asIs
	asIs    bool
	ink     fyne.ThemeColorName
	size    float32
	style   fyne.TextStyle
	fit     fit
}

// fit is what a text does when it has too little width.
type fit int

const (
	demands fit = iota // it asks for the width
	wraps
	shortens
)

func newText(content string) *text {
	t := &text{content: content, ink: inkPlain, size: sizeBody}
	t.ExtendBaseWidget(t)
	return t
}

// verbatim is for the user's own words, and for what a controller says.
func verbatim(content string) *text { return newText(content).untranslated() }

func (t *text) untranslated() *text { t.asIs = true; return t }

func (t *text) shown() string {
	if t.asIs {
		return t.content
	}
	return translate(t.content)
}

func title(content string) *text     { return newText(content).sized(sizeTitle).bold() }
func heading(content string) *text   { return newText(content).sized(sizeHeading).bold() }
func caption(content string) *text   { return newText(content).sized(sizeSmall).in(inkMuted) }
func paragraph(content string) *text { return newText(content).in(inkMuted).wrapped() }

func (t *text) sized(size float32) *text         { t.size = size; return t }
func (t *text) in(ink fyne.ThemeColorName) *text { t.ink = ink; return t }
func (t *text) bold() *text                      { t.style.Bold = true; return t }
func (t *text) wrapped() *text                   { t.fit = wraps; return t }
func (t *text) shortened() *text                 { t.fit = shortens; return t }

// set redraws only on a change, so it is cheap to call on every poll.
func (t *text) set(content string) { t.setIn(content, t.ink) }

func (t *text) setIn(content string, ink fyne.ThemeColorName) {
	if content != t.content || ink != t.ink {
		t.content, t.ink = content, ink
		t.Refresh()
	}
}

func (t *text) width(content string) float32 { return fyne.MeasureText(content, t.size, t.style).Width }

// longestStart returns the most of content that fits with the suffix, and at least one character.
func (t *text) longestStart(content, suffix string, width float32) string {
	runes := []rune(content)
	fitting := sort.Search(len(runes), func(i int) bool { return t.width(string(runes[:i+1])+suffix) > width })
	return string(runes[:min(len(runes), max(1, fitting))])
}

func (t *text) lines(width float32) []string {
	content := t.shown()
	switch {
	case t.fit == demands || width <= 0:
		return []string{content}
	case t.fit == shortens && t.width(content) > width:
		return []string{t.longestStart(content, "…", width) + "…"}
	}
	// Shaping a text is slow, but Fyne remembers each width. So words, which recur, are measured one by one.
	var lines []string
	space := t.width(" ")
	for part := range strings.SplitSeq(content, "\n") {
		line, used := "", float32(0)
		for _, word := range unbreakable(part) {
			if longer := used + space + t.width(word); line != "" && longer <= width {
				line, used = line+" "+word, longer
				continue
			}
			if line != "" {
				lines = append(lines, line)
			}
			for line = word; t.width(line) > width && len([]rune(line)) > 1; { // a long path
				start := t.longestStart(line, "", width)
				lines, line = append(lines, start), line[len(start):]
			}
			used = t.width(line)
		}
		lines = append(lines, line)
	}
	return lines
}

// unbreakable returns the words of a line, and keeps each number with its unit.
func unbreakable(line string) (words []string) {
	for word := range strings.FieldsSeq(line) {
		if last := len(words) - 1; last >= 0 && unicode.IsDigit(rune(words[last][len(words[last])-1])) && startsWithUnit.MatchString(word) {
			words[last] += " " + word
		} else {
			words = append(words, word)
		}
	}
	return words
}

var startsWithUnit = regexp.MustCompile(`^(%|[mµn]?[AVHms]|k?Hz)($|[^\pL])`)

func (t *text) CreateRenderer() fyne.WidgetRenderer {
	r := &textRenderer{text: t}
	r.Layout(t.Size())
	return r
}

type textRenderer struct {
	text  *text
	lines []fyne.CanvasObject

	// Fyne asks for the least size many times a frame, so it is kept with what it depends on.
	least    fyne.Size
	measured lettering
}

type lettering struct {
	content string
	size    float32
	style   fyne.TextStyle
	fit     fit
	lines   int
}

func (r *textRenderer) lineHeight() float32 {
	return whole(fyne.MeasureText("M", r.text.size, r.text.style).Height)
}

func (r *textRenderer) Layout(size fyne.Size) {
	lines := r.text.lines(size.Width)
	for len(r.lines) < len(lines) {
		r.lines = append(r.lines, &canvas.Text{})
	}
	r.lines = r.lines[:len(lines)]
	for i, content := range lines {
		line := r.lines[i].(*canvas.Text)
		line.Text, line.Color = content, colorOf(r.text.ink)
		line.TextSize, line.TextStyle = r.text.size, r.text.style
		line.Move(fyne.NewPos(0, float32(i)*r.lineHeight()))
		line.Resize(fyne.NewSize(size.Width, line.MinSize().Height))
		line.Refresh()
	}
}

func (r *textRenderer) MinSize() fyne.Size {
	t := r.text
	if now := (lettering{t.content, t.size, t.style, t.fit, len(r.lines)}); now != r.measured {
		r.measured, r.least = now, fyne.NewSize(0, float32(len(r.lines))*r.lineHeight())
		if t.fit == demands {
			r.least.Width = t.width(t.shown())
		}
	}
	return r.least
}

func (r *textRenderer) Refresh()                     { r.Layout(r.text.Size()) }
func (r *textRenderer) Objects() []fyne.CanvasObject { return r.lines }
func (r *textRenderer) Destroy()                     {}
