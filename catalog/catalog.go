// Package catalog describes stages and motors.
//
// An [Entry] is what is known of one, figure by figure, each with its origin. A
// [Catalog] holds the built-in entries and the user's own. A [Stage] is only the
// mechanics that turn counts into millimetres or degrees, as an axis remembers them.
package catalog

import (
	"cmp"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"unicode"

	"stagewright/internal/atomicfile"
	"stagewright/internal/fault"
	"stagewright/internal/home"
)

//go:embed builtin/*.toml
var builtinFiles embed.FS

var builtin = sync.OnceValue(func() (entries []Entry) {
	paths, _ := fs.Glob(builtinFiles, "builtin/*.toml")
	for _, path := range paths {
		text, _ := builtinFiles.ReadFile(path)
		entry, err := parse(strings.ReplaceAll(string(text), "\r\n", "\n"))
		if err != nil {
			panic(fmt.Sprint("catalog: ", path, ": ", err))
		}
		entries = append(entries, entry)
	}
	return entries
})

// Catalog is the built-in entries and the user's own, as they were when it was loaded.
type Catalog struct {
	Entries []Entry // the user's own first, then stages, then motors
	Skipped []error // one for each of the user's files that could not be read; it names the file

	folder string
}

// Load reads the user's entries from the folder "catalog" in the data folder.
func Load(dataFolder string) *Catalog {
	c := &Catalog{Entries: slices.Clone(builtin()), folder: filepath.Join(dataFolder, "catalog")}
	files, err := os.ReadDir(c.folder)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		c.Skipped = append(c.Skipped, err)
	}
	taken := map[string]string{} // the file of each folded name
	for _, file := range files {
		if strings.HasPrefix(file.Name(), ".") || !strings.EqualFold(filepath.Ext(file.Name()), ".toml") {
			continue
		}
		path := filepath.Join(c.folder, file.Name())
		entry, err := ReadFile(path)
		if twin, has := taken[fold(entry.Name)]; err == nil && has {
			err = fmt.Errorf("%s: %s has the name %q too; rename one of the entries", path, twin, entry.Name)
		}
		if err != nil {
			c.Skipped = append(c.Skipped, err)
			continue
		}
		entry.Path, taken[fold(entry.Name)] = path, file.Name()
		c.Entries = append(c.Entries, entry)
	}
	c.Entries = shelved(c.Entries)
	return c
}

// shelved sorts by shelf and name. An entry is large and its key is slow to make, so only the keys are moved.
func shelved(entries []Entry) []Entry {
	type place struct {
		key   string
		index int
	}
	places := make([]place, len(entries))
	for i, entry := range entries {
		places[i] = place{fmt.Sprint(entry.shelf(), sortKey(entry.Name)), i}
	}
	slices.SortFunc(places, func(a, b place) int { return cmp.Or(strings.Compare(a.key, b.key), cmp.Compare(a.index, b.index)) })
	sorted := make([]Entry, len(entries))
	for i, p := range places {
		sorted[i] = entries[p.index]
	}
	return sorted
}

func (e Entry) shelf() int {
	switch {
	case e.Path != "":
		return 0
	case e.Form != BareMotor:
		return 1
	}
	return 2
}

// sortKey pads numbers, so that PM-60 comes before PM-120.
func sortKey(name string) string {
	var key, digits strings.Builder
	for _, r := range strings.ToLower(name) + " " {
		if unicode.IsDigit(r) {
			digits.WriteRune(r)
			continue
		}
		if digits.Len() > 0 {
			fmt.Fprintf(&key, "%09s", digits.String())
			digits.Reset()
		}
		key.WriteRune(r)
	}
	return key.String()
}

// fold keeps only letters and digits, in lower case.
func fold(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, text)
}

// Filter narrows a search. An empty field lets everything pass.
type Filter struct {
	Text string // words of the name or the part number; case, spaces and punctuation don't count
	// Kind and Motor are words of the figures "kind" and "motor". The kind "linear"
	// takes in elevation and belt stages, which move in a line too.
	Kind, Motor string
}

// Search returns the entries that pass the filter.
func (c *Catalog) Search(filter Filter) ([]Entry, error) {
	wanted, err := Entry{}.With("kind", filter.Kind, User)
	if err == nil {
		wanted, err = wanted.With("motor", filter.Motor, User)
	}
	if err != nil {
		return nil, err
	}
	words := strings.Fields(filter.Text)
	for i, word := range words {
		words[i] = fold(word)
	}
	return slices.DeleteFunc(slices.Clone(c.Entries), func(e Entry) bool {
		names := fold(e.Name) + " " + fold(e.PartNumber)
		return wanted.Form != "" && wanted.Form != e.Form && (wanted.Form != LeadScrew || !movesStraight(e)) ||
			wanted.Motor != "" && wanted.Motor != e.Motor ||
			slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(names, word) })
	}), nil
}

// Find returns the entry with that whole name or part number, the user's own before
// a built-in one. A part of a name is not enough: a sibling may have another motor.
func (c *Catalog) Find(name string) (Entry, error) {
	for _, label := range []func(Entry) string{func(e Entry) string { return e.Name }, func(e Entry) string { return e.PartNumber }} {
		for _, entry := range c.Entries {
			if fold(name) != "" && fold(label(entry)) == fold(name) {
				return entry, nil
			}
		}
	}
	const mostHints = 5
	near, _ := c.Search(Filter{Text: name})
	var names []string
	for _, entry := range near[:min(len(near), mostHints)] {
		names = append(names, entry.Name)
	}
	if len(names) > 0 && fold(name) != "" {
		return Entry{}, fault.Inputf("the catalog has no stage of the whole name %q; did you mean %s?", name, strings.Join(names, " or "))
	}
	return Entry{}, fault.Inputf("the catalog has no stage %q; check the name on its label, read its ID chip, or type its figures in", name)
}

func (c *Catalog) own(name string) (Entry, bool) {
	for _, entry := range c.Entries {
		if entry.Path != "" && fold(entry.Name) == fold(name) {
			return entry, true
		}
	}
	return Entry{}, false
}

// ErrExists says that one of the user's entries has the name already.
var ErrExists = errors.New("you have an entry of that name already")

// Store keeps an entry as one of the user's own, and returns it with its Path. An entry
// that has a Path is rewritten there. Any other of that name is replaced only if asked.
func (c *Catalog) Store(entry Entry, replace bool) (Entry, error) {
	if err := entry.Validate(); err != nil {
		return entry, err
	}
	if twin, has := c.own(entry.Name); has && twin.Path != entry.Path {
		if !replace || entry.Path != "" {
			return entry, fault.Inputf("%s: %w; choose another name", twin.Name, ErrExists)
		}
		entry.Path = twin.Path
	}
	for number := 1; entry.Path == ""; number++ {
		// The prefix keeps a name such as "con" from meaning a device on Windows.
		name := "stage-" + home.SafeName(entry.Name)
		if number > 1 {
			name += fmt.Sprint("-", number)
		}
		path := filepath.Join(c.folder, name+".toml")
		if _, err := os.Lstat(path); err != nil {
			entry.Path = path
		}
	}
	return entry, atomicfile.WriteWithFolders(entry.Path, entry.encode())
}

// Remove takes one of the user's own entries out. Its file stays, as the returned path.
func (c *Catalog) Remove(entry Entry) (string, error) {
	if entry.Path == "" {
		return "", fault.Inputf("%s is built in, and cannot be removed", entry.Name)
	}
	return entry.Path + ".removed", os.Rename(entry.Path, entry.Path+".removed")
}
