package locale

import (
	"regexp"
	"strconv"
	"strings"
)

// format is a format of package fmt, taken apart. There is one more literal than there are holes.
type format struct {
	literals []string
	holes    []hole
}

type hole struct {
	verb     string // as written, without an index
	argument int    // from 0
}

var (
	verb = regexp.MustCompile(`%%|%([-+#0]*\d*(?:\.(?:\d+|\*))?)(?:\[(\d+)\])?([sdvwqgfexXbc])`)

	wholeNumber = regexp.MustCompile(`^ *[-+]?\d+`)
	anyNumber   = regexp.MustCompile(`^ *[-+]?(\d+(\.\d+)?(e[-+]?\d+)?|Inf|NaN)`)
)

func parseFormat(text string) format {
	f, done, next := format{literals: []string{""}}, 0, 0
	for _, at := range verb.FindAllStringSubmatchIndex(text, -1) {
		f.literals[len(f.holes)] += text[done:at[0]]
		if done = at[1]; text[at[0]:at[1]] == "%%" {
			f.literals[len(f.holes)] += "%"
			continue
		}
		if at[4] >= 0 {
			index, _ := strconv.Atoi(text[at[4]:at[5]])
			next = index - 1
		}
		f.holes = append(f.holes, hole{"%" + text[at[2]:at[3]] + text[at[6]:at[7]], next})
		f.literals, next = append(f.literals, ""), next+1
	}
	f.literals[len(f.holes)] += text[done:]
	return f
}

func (h hole) kind() byte   { return h.verb[len(h.verb)-1] }
func (h hole) quoted() bool { return h.kind() == 'q' }

// dropped is how a translation leaves an argument out.
func (h hole) dropped() bool { return h.verb == "%.0s" }

// length returns how much of text a number or a quotation takes: 0 if there is none, and -1 if the hole takes any text.
func (h hole) length(text string) int {
	switch h.kind() {
	case 'd':
		return len(wholeNumber.FindString(text))
	case 'g', 'f', 'e':
		return len(anyNumber.FindString(text))
	case 'q':
		quotation, _ := strconv.QuotedPrefix(text)
		return len(quotation)
	}
	return -1
}

func (f format) fill(arguments []string) string {
	var text strings.Builder
	for i, h := range f.holes {
		if text.WriteString(f.literals[i]); !h.dropped() && h.argument < len(arguments) {
			text.WriteString(arguments[h.argument])
		}
	}
	return text.String() + f.literals[len(f.holes)]
}

// readings yields each way in which text can have been made from the format, as the contents of the holes.
func (f format) readings(text string, yield func([]string) bool) {
	rest, starts := strings.CutPrefix(text, f.literals[0])
	if starts && strings.HasSuffix(rest, f.literals[len(f.holes)]) {
		f.read(rest, make([]string, 0, len(f.holes)), yield)
	}
}

func (f format) read(rest string, found []string, yield func([]string) bool) (goOn bool) {
	i := len(found)
	if i == len(f.holes) {
		return rest != "" || yield(found)
	}
	after := f.literals[i+1]
	take := func(end int) bool { return f.read(rest[end+len(after):], append(found, rest[:end]), yield) }
	switch length := f.holes[i].length(rest); {
	case length >= 0:
		return length == 0 || !strings.HasPrefix(rest[length:], after) || take(length)
	case i == len(f.holes)-1:
		return !strings.HasSuffix(rest, after) || take(len(rest)-len(after))
	}
	for end := 0; end <= len(rest); end++ {
		skip := strings.Index(rest[end:], after)
		if skip < 0 {
			break
		}
		if end += skip; after == "" && withinWord(rest, end) {
			continue
		}
		if !take(end) {
			return false
		}
	}
	return true
}

// withinWord keeps two holes in a row from sharing a word.
func withinWord(text string, at int) bool {
	return at > 0 && at < len(text) && !strings.ContainsRune(" ,;:.(", rune(text[at])) && text[at-1] != ' '
}
