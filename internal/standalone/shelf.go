package standalone

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"stagewright/device"
	"stagewright/internal/atomicfile"
	"stagewright/internal/fault"
)

// A copy is named for its place in the order, and bears this until the controller has all of it.
const unfinished = ".unfinished"

var copyName = regexp.MustCompile(`^(\d{4,9})(\` + unfinished + `)?\.txt$`)

// Shelf is a controller together with the copies of what has been loaded into it.
type Shelf struct {
	programmer device.Programmer
	folder     string
}

// Open takes the data folder of one unit. It fails if that runs no programs.
func Open(controller device.Controller, unitFolder string) (Shelf, error) {
	programmer, has := controller.(device.Programmer)
	if !has {
		return Shelf{}, fault.Inputf("the %s runs no compiled stand-alone programs", controller.Model().Name())
	}
	return Shelf{programmer, filepath.Join(unitFolder, "programs")}, nil
}

// Copy is a program that was sent to the controller.
type Copy struct {
	Path       string
	When       time.Time
	Unfinished bool // the controller holds parts of it and parts of the one before
	number     int
}

// Latest returns the last copy, or nil.
func (s Shelf) Latest() (latest *Copy, err error) {
	entries, err := os.ReadDir(s.folder)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	for _, entry := range entries {
		parts := copyName.FindStringSubmatch(entry.Name())
		if parts == nil {
			continue
		}
		info, err := entry.Info()
		if err != nil {
			return nil, err
		}
		if number, _ := strconv.Atoi(parts[1]); latest == nil || number > latest.number {
			latest = &Copy{filepath.Join(s.folder, entry.Name()), info.ModTime(), parts[2] != "", number}
		}
	}
	return latest, nil
}

// Load sends a program, and returns the path of its copy. Earlier copies stay. progress may be nil.
func (s Shelf) Load(ctx context.Context, listing Listing, progress func(done, total int)) (string, error) {
	latest, err := s.Latest()
	if err != nil {
		return "", err
	}
	number := 1
	if latest != nil {
		number = latest.number + 1
	}
	path, begun := filepath.Join(s.folder, fmt.Sprintf("%04d%s.txt", number, unfinished)), false
	err = s.programmer.LoadProgram(ctx, listing.Lines, func(count int) error {
		if count == 0 {
			if err := atomicfile.WriteWithFolders(path, []byte(listing.Text())); err != nil {
				return err
			}
			begun = true
		}
		if progress != nil {
			progress(count, len(listing.Lines))
		}
		return nil
	})
	switch {
	case err != nil && begun:
		return "", fmt.Errorf("%w; the controller may now hold half a program, so load a whole one before you start it", err)
	case err != nil:
		return "", err
	}
	finished := strings.TrimSuffix(path, unfinished+".txt") + ".txt"
	return finished, os.Rename(path, finished)
}

func (s Shelf) checkWhole() error {
	latest, err := s.Latest()
	if err == nil && latest != nil && latest.Unfinished {
		return fmt.Errorf("the last load did not finish, so the controller may hold half a program; load a whole one, or, if another tool has done so since, delete %s", latest.Path)
	}
	return err
}

// Start refuses after a load that did not finish.
func (s Shelf) Start(ctx context.Context) error {
	if err := s.checkWhole(); err != nil {
		return err
	}
	return s.programmer.StartProgram(ctx)
}

// Step runs one line, and returns the next. It refuses as Start does.
func (s Shelf) Step(ctx context.Context, line int) (int, error) {
	if err := s.checkWhole(); err != nil {
		return 0, err
	}
	return s.programmer.StepProgram(ctx, line)
}

// Loaded returns the program that was last loaded from here.
func (s Shelf) Loaded() (Listing, error) {
	if err := s.checkWhole(); err != nil {
		return Listing{}, err
	}
	latest, err := s.Latest()
	if err != nil {
		return Listing{}, err
	}
	if latest == nil {
		return Listing{}, errors.New("the controller cannot be asked for its program, and none has been loaded into it from here; look for the file that it came from")
	}
	return ReadFile(latest.Path)
}
