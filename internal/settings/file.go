package settings

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"stagewright/internal/locale"
	"stagewright/internal/tomlfile"
)

const (
	format = 1
	system = "system" // stands for the empty language and theme
)

var frame = tomlfile.Frame{First: "# Settings of the Stagewright window", Last: "# End of the settings"}

func (s *Settings) encode() []byte {
	// Reading takes a no-break space for a plain one, which would name another file.
	quote := func(text string) string { return strings.ReplaceAll(tomlfile.Quote(text), "\u00a0", `\u00A0`) }
	text := fmt.Appendf(nil, "%s\nformat = %d\nlanguage = %s\ntheme = %s\n", frame.First, format, quote(cmp.Or(s.Language, system)), quote(cmp.Or(s.Theme, system)))
	text = fmt.Appendf(text, "\n[window]\nwidth = %d\nheight = %d\n", s.Window.Width, s.Window.Height)
	text = fmt.Appendf(text, "\n[connection]\nport = %s\nmodel = %s\nbaud = %d\n", quote(s.Last.Port), quote(s.Last.Model), s.Last.Baud)
	text = append(text, "\n[recent]\n"...)
	for i, path := range s.Recent {
		text = fmt.Appendf(text, "%d = %s\n", i+1, quote(path))
	}
	return fmt.Appendf(text, "\n%s\n", frame.Last)
}

func parse(text string) (Settings, error) {
	root, err := frame.Parse(text, format)
	if err != nil {
		return Settings{}, err
	}
	var places []string
	for i := range MostRecent {
		places = append(places, strconv.Itoa(i+1))
	}
	const largestWindow, fastestLine = 20_000, 10_000_000
	r := reader{err: root.Only("format", "language", "theme", "window", "connection", "recent")}
	window, last, recent := r.table(root, "window", "width", "height"), r.table(root, "connection", "port", "model", "baud"), r.table(root, "recent", places...)
	s := Settings{
		Language: r.choice(root, "language", locale.Languages()...),
		Theme:    r.choice(root, "theme", Light, Dark),
		Window:   Size{r.whole(window, "width", largestWindow), r.whole(window, "height", largestWindow)},
		Last:     Connection{r.text(last, "port"), strings.ToLower(r.text(last, "model")), r.whole(last, "baud", fastestLine)},
	}
	for _, place := range places {
		if path := r.text(recent, place); path != "" {
			s.Recent = append(s.Recent, path)
		}
	}
	return s, r.err
}

// reader keeps its first error, and reads nothing after it.
type reader struct{ err error }

func (r *reader) table(root *tomlfile.Table, key string, known ...string) (table *tomlfile.Table) {
	if r.err == nil {
		table, r.err = root.Table(key)
	}
	if r.err == nil {
		r.err = table.Only(known...)
	}
	return table
}

func (r *reader) text(table *tomlfile.Table, key string) (text string) {
	if r.err == nil {
		text, r.err = table.Prose(key)
	}
	return text
}

func (r *reader) choice(table *tomlfile.Table, key string, choices ...string) string {
	switch text := strings.ToLower(r.text(table, key)); {
	case slices.Contains(choices, text):
		return text
	case text != "" && text != system:
		r.err = table.Errorf(key, "%s must be one of %s", key, system+", "+strings.Join(choices, ", "))
	}
	return ""
}

func (r *reader) whole(table *tomlfile.Table, key string, most int) int {
	number, err := strconv.Atoi(cmp.Or(r.text(table, key), "0"))
	if err != nil || number < 0 || number > most {
		r.err = table.Errorf(key, "%s must be a whole number from 0 to %d", key, most)
	}
	return number
}
