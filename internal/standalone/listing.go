// Package standalone reads hex listings of stand-alone programs, and keeps a copy of
// each that is loaded, since the controller cannot be asked for it.
package standalone

import (
	"encoding/hex"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"stagewright/device"
	"stagewright/internal/fault"
	"stagewright/internal/textfile"
)

// A listing that we write has both marks, so that one that is cut off shows.
const (
	format  = 1
	opening = "Stagewright program listing, format"
	closing = "End of the listing."
)

const digitsPerLine = 2 * len(device.ProgramLine{}.Code)

// Listing is a program as a file holds it. It has at least one line, and no gaps.
type Listing struct {
	Name  string // of the file that it first came from
	Lines []device.ProgramLine
}

// First returns the number of the first line.
func (l Listing) First() int { return l.Lines[0].Number }

// Last returns the number of the last line.
func (l Listing) Last() int { return l.Lines[len(l.Lines)-1].Number }

// Text is the listing as a file.
func (l Listing) Text() string {
	var text strings.Builder
	fmt.Fprintf(&text, "# %s %d\n# Source: %s\n", opening, format, l.Name)
	for _, line := range l.Lines {
		fmt.Fprintf(&text, "%d=%X\n", line.Number, line.Code[:])
	}
	return text.String() + "# " + closing + "\n"
}

// ReadFile reads a listing. Its errors are input errors.
func ReadFile(path string) (Listing, error) {
	text, err := textfile.Read(path)
	var listing Listing
	if err == nil {
		listing, err = parse(text)
	}
	if err != nil {
		return Listing{}, fault.Inputf("%s: %w", path, err)
	}
	if listing.Name == "" {
		listing.Name = textfile.OneLine(filepath.Base(path))
	}
	return listing, nil
}

var (
	ourOpening = regexp.MustCompile(`(?i)` + opening + ` (\d+)`)
	ourSource  = regexp.MustCompile(`(?im)^\s*# Source: (.+)$`)
	// A semicolon also parts the columns of a spreadsheet, so it starts a comment only before words or at the start.
	comment = regexp.MustCompile(`(?i)#.*|//.*|^\s*;.*|;[^;]*[g-wyz].*`)
	// cellError, such as #REF!, is no comment: its line would go missing in silence.
	cellError = regexp.MustCompile(`^\s*#[A-Z/0]+[!?]?[,;\t]`)
	// framing is what a terminal script has around the lines. The driver sends both by itself.
	framing  = regexp.MustCompile(`(?i)^(SACHKS|SAEXEC *0)$`)
	numbered = regexp.MustCompile(`(?i)^(?:SALOAD *)?(\d+) *[=:](.*)$`)
	// codeLike tells a damaged line of code from a title.
	codeLike = regexp.MustCompile(`(?i)^SALOAD|^\d+[=:,;|\s]|[0-9a-f]{12}|(\b(0x)?[0-9a-f]{2,8}\b\W+){7}|\dE\+\d`)
)

func parse(text string) (listing Listing, err error) {
	if listing.Name, err = checkFrame(text); err != nil {
		return listing, err
	}
	var withNumbers bool
	for i, row := range strings.Split(text, "\n") {
		row = strings.ReplaceAll(row, `"`, "")
		if !cellError.MatchString(row) {
			row = strings.TrimSpace(comment.ReplaceAllString(row, ""))
		}
		if len(fields(row)) == 0 || framing.MatchString(row) || len(listing.Lines) == 0 && isTitle(row) {
			continue
		}
		line, hasNumber, err := parseLine(row)
		first := len(listing.Lines) == 0
		switch {
		case err != nil:
		case first:
			withNumbers = hasNumber
		case hasNumber != withNumbers:
			err = errors.New("some lines have a number and some have none; check that this line and the one before are whole")
		case !hasNumber:
			line.Number = listing.Last() + 1
		case line.Number != listing.Last()+1:
			err = fmt.Errorf("program line %d follows %d; the numbers must be decimal and rise by one, so check that no line is missing or doubled", line.Number, listing.Last())
		}
		if err != nil {
			return Listing{}, fmt.Errorf("line %d: %w", i+1, err)
		}
		listing.Lines = append(listing.Lines, line)
	}
	if len(listing.Lines) == 0 {
		return listing, fmt.Errorf("it has no program lines, which are %d hex digits each; give the compiled listing, not its source", digitsPerLine)
	}
	return listing, nil
}

// checkFrame vets a listing that we wrote, and returns the name of its source.
func checkFrame(text string) (source string, err error) {
	version := ourOpening.FindStringSubmatch(text)
	switch {
	case version == nil:
		return "", nil
	case version[1] != strconv.Itoa(format):
		return "", fmt.Errorf("it has format %s, and this Stagewright reads format %d; update it", textfile.OneLine(version[1]), format)
	case !strings.Contains(strings.ToLower(text), strings.ToLower(closing)):
		return "", fmt.Errorf("line %d: the file is cut off, since %q is missing; copy it again", textfile.LastLine(text), "# "+closing)
	}
	if name := ourSource.FindStringSubmatch(text); name != nil {
		source = textfile.OneLine(name[1])
	}
	return source, nil
}

func isTitle(row string) bool {
	return !codeLike.MatchString(row) && strings.ContainsFunc(row, func(r rune) bool { return r > 'f' || r > 'F' && r <= 'Z' })
}

func fields(row string) []string {
	return strings.FieldsFunc(row, func(r rune) bool { return strings.ContainsRune(" \t,;|", r) })
}

func parseLine(row string) (line device.ProgramLine, hasNumber bool, err error) {
	number := ""
	if parts := numbered.FindStringSubmatch(row); parts != nil {
		number, row = parts[1], parts[2]
	}
	groups := fields(strings.ToUpper(row))
	for i, group := range groups {
		groups[i] = strings.TrimPrefix(group, "0X")
	}
	// The groups of a line's code are alike, so a first one that is different, or one too many, is the number.
	if number == "" && len(groups) > 1 && (len(groups[0]) != len(groups[1]) || len(strings.Join(groups[1:], "")) == digitsPerLine) {
		number, groups = groups[0], groups[1:]
	}
	digits := strings.Join(groups, "")
	switch {
	case strings.Contains(digits, "E+"):
		return line, false, errors.New("a spreadsheet has rounded the code as if it were a number; save the column as text")
	case strings.Trim(digits, "0123456789ABCDEF") != "":
		return line, false, fmt.Errorf("%q is not hex; give the compiled listing, and start a remark with #", textfile.OneLine(row))
	case len(digits) != digitsPerLine:
		return line, false, fmt.Errorf("it has %d hex digits, and a program line has %d; check that it is whole", len(digits), digitsPerLine)
	}
	if _, err := hex.Decode(line.Code[:], []byte(digits)); err != nil || number == "" {
		return line, false, err
	}
	parsed, err := strconv.ParseUint(number, 10, 16)
	if err != nil {
		return line, false, fmt.Errorf("%q is no line number; give a decimal one from 0 to 65535", textfile.OneLine(number))
	}
	line.Number = int(parsed)
	return line, true, nil
}
