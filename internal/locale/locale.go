// Package locale puts English texts and numbers into the user's language, as they go onto the screen.
//
// Everything below the window speaks English and writes a decimal point, so files,
// JSON and errors are the same everywhere. A finished message is translated by
// finding the format that it was made from; see docs/translating.md.
package locale

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"

	system "github.com/jeandeaual/go-locale"
	"golang.org/x/text/language"
	"golang.org/x/text/message"
)

const english = "en"

// Locale is a language and a decimal sign. It is safe for concurrent use.
type Locale struct {
	language string
	comma    bool
	book     *book // nil if nothing changes

	lock  sync.Mutex
	known map[string]string
}

// Verbatim is an argument of Format that is left as it is, such as a user's name for something.
type Verbatim string

// Languages returns the codes that For takes.
func Languages() []string { return []string{english, "de"} }

// For returns the locale of a language. Any other code, such as "", stands for the system's.
func For(code string) *Locale {
	if slices.Contains(Languages(), code) {
		return newLocale(code, writesComma(code))
	}
	preferred, _ := system.GetLocales() // with none, it is English
	return ofSystem(preferred, cmp.Or(os.Getenv("LC_ALL"), os.Getenv("LC_NUMERIC")))
}

// ofSystem takes the first preferred language that there is, and the numbers of the region.
func ofSystem(preferred []string, numbers string) *Locale {
	if numbers == "" && len(preferred) > 0 {
		numbers = preferred[0]
	}
	for _, name := range preferred {
		if base, confidence := tagOf(name).Base(); confidence == language.Exact && slices.Contains(Languages(), base.String()) {
			return newLocale(base.String(), writesComma(numbers))
		}
	}
	return newLocale(english, writesComma(numbers))
}

// tagOf reads "de-AT" as well as "de_AT.UTF-8@euro".
func tagOf(name string) language.Tag {
	if end := strings.IndexAny(name, ".@"); end >= 0 {
		name = name[:end]
	}
	return language.Make(name)
}

func writesComma(name string) bool {
	return strings.Contains(message.NewPrinter(tagOf(name)).Sprintf("%.1f", 0.5), ",")
}

func newLocale(code string, comma bool) *Locale {
	l := &Locale{language: code, comma: comma, known: map[string]string{}}
	if code != english || comma {
		l.book = newBook(phrasesOf(code), l.numbers)
	}
	return l
}

// Language returns the language's code.
func (l *Locale) Language() string { return l.language }

// Comma reports whether the decimal sign is a comma.
func (l *Locale) Comma() bool { return l.comma }

// Text translates a finished English text. What it doesn't know stays as it is.
func (l *Locale) Text(text string) string {
	if l.book == nil || text == "" {
		return text
	}
	l.lock.Lock()
	defer l.lock.Unlock()
	translated, isKnown := l.known[text]
	if !isKnown {
		const most = 10_000 // positions never stop changing
		if len(l.known) >= most {
			clear(l.known)
		}
		translated = l.book.translate(text)
		l.known[text] = translated
	}
	return translated
}

// Format is fmt.Sprintf with the format and its arguments translated.
func (l *Locale) Format(format string, args ...any) string {
	if l.book == nil {
		return fmt.Sprintf(format, args...)
	}
	p, has := l.book.formats[format]
	if !has {
		p.source = parseFormat(format)
		p.target = p.source
	}
	if len(p.source.holes) != len(args) {
		return l.Text(fmt.Sprintf(format, args...))
	}
	filled := make([]string, len(args))
	for i, h := range p.source.holes {
		filled[i] = fmt.Sprintf(h.verb, args[i])
		if _, keep := args[i].(Verbatim); !keep && !h.quoted() {
			filled[i] = l.Text(filled[i])
		}
	}
	return p.target.fill(filled)
}

// numbers gives the numbers in a text the locale's decimal sign, and translates nothing.
func (l *Locale) numbers(text string) string {
	if !l.comma {
		return text
	}
	return withCommas(text)
}
