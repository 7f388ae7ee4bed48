// Package settings keeps what the window remembers from one start to the next.
package settings

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"unicode/utf8"

	"stagewright/internal/atomicfile"
	"stagewright/internal/fault"
	"stagewright/internal/textfile"
)

// MostRecent is how many files are remembered.
const MostRecent = 6

// The themes that don't follow the system.
const (
	Light = "light"
	Dark  = "dark"
)

// Settings is the content of the file. The zero value is that of a first start.
type Settings struct {
	Language string // a code such as "de"; "" follows the system
	Theme    string // Light or Dark; "" follows the system
	Window   Size   // zero until the user has changed it
	Last     Connection
	Recent   []string // absolute paths, the newest first
}

// Size is in the window's own units, which are pixels at single scale.
type Size struct{ Width, Height int }

// Connection is what the user asked for, not what was detected.
type Connection struct {
	Port  string // "" before the first
	Model string // an ID; "" to detect it
	Baud  int    // 0 to detect it
}

// AddRecent puts a path first among the recent files, unless the file could not hold it as it is.
func (s *Settings) AddRecent(path string) {
	if !utf8.ValidString(path) || textfile.Printable(path) != path {
		return
	}
	others := slices.DeleteFunc(slices.Clone(s.Recent), func(known string) bool { return known == path })
	s.Recent = append([]string{path}, others[:min(len(others), MostRecent-1)]...)
}

func pathIn(home string) string { return filepath.Join(home, "settings.toml") }

// Read returns the settings in a data folder. With an error, or without a file, they are the zero value.
func Read(home string) (Settings, error) {
	text, err := textfile.Read(pathIn(home))
	if errors.Is(err, fs.ErrNotExist) {
		return Settings{}, nil
	}
	var s Settings
	if err == nil {
		s, err = parse(text)
	}
	if err != nil {
		return Settings{}, fault.Input(fmt.Errorf("%s: %w", pathIn(home), err))
	}
	return s, nil
}

// Change edits what is in the file now, so that it keeps what another copy of the program has
// changed. A file that cannot be read stays as it is.
func Change(home string, edit func(*Settings)) error {
	unlock, err := atomicfile.LockFolder(home)
	if err != nil {
		return err
	}
	defer unlock()
	s, err := Read(home)
	if err != nil {
		return err
	}
	edit(&s)
	return atomicfile.WriteWithFolders(pathIn(home), s.encode())
}
