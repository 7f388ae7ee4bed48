package locale

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// book translates finished texts with the phrases of one language.
type book struct {
	numbers  func(string) string
	plain    map[string]string  // the phrases without a hole
	folded   map[string]string  // the same by their lower case, for labels within a sentence
	patterns []pattern          // the most specific first
	formats  map[string]pattern // all phrases, by the English format
}

type pattern struct {
	source, target format
	letters        int    // in the source's literals
	longest        string // of those literals
}

// vague patterns, such as "%s of %s", might also fit a file's name. They count only if all that they hold is known.
func (p pattern) vague() bool { return p.letters < 6 }

// movesFromEdge reports whether a hole starts or ends the English, but not the translation.
func (p pattern) movesFromEdge(i int) bool {
	starts := func(f format, argument int) bool {
		return len(f.holes) > 0 && f.holes[0].argument == argument && f.literals[0] == ""
	}
	ends := func(f format, argument int) bool {
		last := len(f.holes) - 1
		return last >= 0 && f.holes[last].argument == argument && strings.Trim(f.literals[last+1], ".?") == ""
	}
	argument := p.source.holes[i].argument
	return starts(p.source, argument) && !starts(p.target, argument) || ends(p.source, argument) && !ends(p.target, argument)
}

func newBook(phrases map[string]string, numbers func(string) string) *book {
	b := &book{numbers: numbers, plain: map[string]string{}, folded: map[string]string{}, formats: map[string]pattern{}}
	for _, from := range slices.Sorted(maps.Keys(phrases)) {
		p := pattern{source: parseFormat(from), target: parseFormat(numbers(phrases[from]))}
		if b.formats[from] = p; len(p.source.holes) == 0 {
			text := p.source.literals[0]
			b.plain[text], b.folded[strings.ToLower(text)] = p.target.literals[0], p.target.literals[0]
			continue
		}
		for _, literal := range p.source.literals {
			if p.letters += len(literal) - strings.Count(literal, " "); len(literal) > len(p.longest) {
				p.longest = literal
			}
		}
		b.patterns = append(b.patterns, p)
	}
	slices.SortStableFunc(b.patterns, func(x, y pattern) int { return cmp.Compare(y.letters, x.letters) })
	return b
}

// rendering is a translation, with the number of letters in words that it had to leave.
type rendering struct {
	text string
	left int
}

// search is one translation in progress. Messages nest, so it meets the same parts again and again.
type search struct {
	*book
	done  map[string]rendering
	steps int // that are left; a long unknown text must not hold the window up
}

func (b *book) translate(text string) string {
	s := search{book: b, done: map[string]rendering{}, steps: 4000}
	return s.render(text).text
}

var (
	word = regexp.MustCompile(`\pL*\p{Ll}\pL*`)
	unit = regexp.MustCompile(`^([nµumc]?m|[mµu]?s|k?Hz|m[AVH]|m?N(c?m)?|m?rad|k?Ω|min|[a-z]|0?x[0-9A-F]+)$`)

	clauseEnd = regexp.MustCompile(`[.?;:…]( |$)|\n|·`)

	// separators are where texts get joined, the widest joint first.
	separators = []string{"\n", "·", ". ", "? ", "; ", ": ", ", ", " (", " → ", " / ", " – "}
)

func lettersOfWords(text string) (letters int) {
	for _, w := range word.FindAllString(text, -1) {
		if !unit.MatchString(w) {
			letters += len(w)
		}
	}
	return letters
}

func (s *search) render(text string) rendering {
	if translated, has := s.plain[text]; has {
		return rendering{text: translated}
	}
	if core := strings.TrimSpace(text); core != text {
		r, start := s.render(core), strings.Index(text, core)
		return rendering{text[:start] + r.text + text[start+len(core):], r.left}
	}
	if r, has := s.done[text]; has {
		return r
	}
	best := rendering{text, lettersOfWords(text)}
	if best.left == 0 {
		return rendering{text: s.numbers(text)}
	}
	s.steps--
	s.done[text] = best // for a pattern that leads back to the same text
	for _, way := range []func(string, func(rendering) bool){s.byLookUp, s.byPattern, s.asSentence, s.inParts} {
		if best.left > 0 && s.steps > 0 {
			way(text, func(r rendering) bool {
				if s.steps--; r.left < best.left || r.left == best.left && best.text == text { // its numbers may have changed
					best = r
				}
				return best.left > 0 && s.steps > 0
			})
		}
	}
	if first, _ := utf8.DecodeRuneInString(text); unicode.IsUpper(first) {
		best.text = SentenceCase(best.text)
	}
	s.done[text] = best
	return best
}

// byPattern also tries the text with a small first letter, as it was before it came to start a sentence.
func (s *search) byPattern(text string, offer func(rendering) bool) {
	spellings, goOn := slices.Compact([]string{text, lowerFirst(text)}), true
	for _, p := range s.patterns {
		for _, spelling := range spellings {
			if !strings.Contains(spelling, p.longest) || spelling != text && p.source.literals[0] == "" {
				continue
			}
			p.source.readings(spelling, func(contents []string) bool {
				r := s.fill(p, contents)
				if p.vague() && r.left > 0 {
					r.left = len(text) + 1
				}
				goOn = offer(r)
				return goOn
			})
			if !goOn {
				return
			}
		}
	}
}

func (s *search) fill(p pattern, contents []string) (r rendering) {
	arguments := make([]string, len(contents))
	for i, h := range p.source.holes {
		part := rendering{text: contents[i]}
		if !h.quoted() {
			part = s.render(contents[i])
		}
		if p.movesFromEdge(i) && clauseEnd.MatchString(contents[i]) {
			part.left++ // it has probably swallowed a neighbouring clause, so look for a better reading
		}
		arguments[h.argument], r.left = part.text, r.left+part.left
	}
	r.text = p.target.fill(arguments)
	return r
}

func (s *search) byLookUp(text string, offer func(rendering) bool) {
	if translated, has := s.plain[lowerFirst(text)]; has {
		offer(rendering{text: translated})
	} else if translated, has := s.folded[strings.ToLower(text)]; has {
		offer(rendering{text: translated})
	}
}

// asSentence takes off what was put around a message.
func (s *search) asSentence(text string, offer func(rendering) bool) {
	for _, around := range [][2]string{{"", "."}, {"", "…"}, {"", ":"}, {"(", ")"}} {
		if inner, starts := strings.CutPrefix(text, around[0]); starts && strings.HasSuffix(inner, around[1]) {
			r := s.render(strings.TrimSuffix(inner, around[1]))
			if !strings.HasSuffix(r.text, around[1]) || around[0] != "" { // an abbreviation has its full stop
				r.text += around[1]
			}
			offer(rendering{around[0] + r.text, r.left})
		}
	}
}

func (s *search) inParts(text string, offer func(rendering) bool) {
	for _, separator := range separators {
		for at := 1; at < len(text); at++ {
			skip := strings.Index(text[at:], separator)
			if skip < 0 {
				break
			}
			at += skip
			end, start := at, at+len(separator)
			switch separator {
			case ". ", "? ":
				end++
			case " (":
				start--
			}
			first, second := s.render(text[:end]), s.render(text[start:])
			if !offer(rendering{first.text + text[end:start] + second.text, first.left + second.left}) {
				return
			}
		}
	}
}

func lowerFirst(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	return string(unicode.ToLower(first)) + text[size:]
}

// SentenceCase gives a text a capital, unless it starts with a path.
func SentenceCase(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if word, _, _ := strings.Cut(text, " "); text == "" || strings.ContainsAny(strings.TrimRight(word, ".:"), "./:\\") {
		return text
	}
	return string(unicode.ToUpper(first)) + text[size:]
}
