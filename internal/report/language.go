package report

import "fmt"

// Language puts the page's texts into words.
type Language interface {
	Text(english string) string
	Format(format string, args ...any) string
	Language() string
}

// English leaves the texts as they are.
type English struct{}

// Text returns its argument.
func (English) Text(english string) string { return english }

// Format is fmt.Sprintf.
func (English) Format(format string, args ...any) string { return fmt.Sprintf(format, args...) }

// Language returns "en".
func (English) Language() string { return "en" }
