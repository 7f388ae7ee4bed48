package storagetest

import (
	"encoding/json"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/BurntSushi/toml"

	"stagewright/catalog"
	"stagewright/internal/atomicfile"
	"stagewright/internal/childtest"
	"stagewright/paramset"
)

func isTemporary(path string) bool { return strings.HasSuffix(path, ".tmp") }

// isWhole judges a file of which there is no copy to compare with.
func isWhole(path, content string) bool {
	var decoded map[string]any
	switch filepath.Ext(path) {
	case ".lock", ".tmp":
		return true
	case ".json":
		return json.Valid([]byte(content))
	}
	_, err := toml.Decode(content, &decoded)
	if strings.Contains(path, "backups") && filepath.Ext(path) == ".toml" {
		set, err := paramset.Parse(content, nil)
		return err == nil && len(set.Axes()) > 0 && set.Missing() == nil
	}
	return err == nil && decoded["format"] != nil && strings.HasSuffix(content, "\n")
}

func TestAKillLeavesEveryFileWhole(t *testing.T) {
	if childtest.Arguments() != nil {
		synctest.Test(t, func(t *testing.T) {
			savers, parent := newRig(t).savers(), os.Getppid()
			saveAll(t, savers, 1)
			childtest.Pause()
			for os.Getppid() == parent {
				saveAll(t, savers, 2)
				saveAll(t, savers, 1)
			}
		})
		return
	}
	t.Chdir(t.TempDir())
	var versions [2]map[string]string
	start := time.Now()
	synctest.Test(t, func(t *testing.T) {
		savers := newRig(t).savers()
		for i := range versions {
			saveAll(t, savers, i+1)
			versions[i] = files(t)
		}
	})
	round := time.Since(start) / 2

	// What a reader finds at any moment is what a kill at that moment leaves.
	checked := map[[2]string]bool{}
	expectWhole := func() {
		now := files(t)
		for path, content := range now {
			key := [2]string{path, content}
			if checked[key] || content == versions[0][path] && content != "" || content == versions[1][path] && content != "" {
				continue
			}
			if checked[key] = true; !isTemporary(path) && !strings.HasPrefix(path, home) || !isWhole(path, content) {
				t.Fatalf("%s is damaged; it has %d bytes", path, len(content))
			}
		}
		for path := range versions[0] {
			if _, err := os.Stat(path); err != nil {
				t.Fatal(err)
			}
		}
	}
	random := rand.New(rand.NewPCG(1, 1))
	for range 3 {
		child := childtest.Start(t).Paused() // it starts from what the last kill has left
		child.Resume()
		for end := time.Now().Add(time.Duration(random.Float64() * float64(round))); time.Now().Before(end); {
			expectWhole()
		}
		child.Kill()
		expectWhole()
	}
}

func TestWhatAKillLeavesIsNotListedAndIsSweptLater(t *testing.T) {
	folders := []string{filepath.Join(home, "catalog"), filepath.Join(home, "backups")}
	if arguments := childtest.Arguments(); arguments != nil {
		childtest.Pause()
		for parent := os.Getppid(); os.Getppid() == parent; {
			if err := atomicfile.WriteWithFolders(filepath.Join(arguments[0], "big"), make([]byte, bigSize)); err != nil {
				t.Fatal(err)
			}
		}
		return
	}
	t.Chdir(t.TempDir())
	for _, folder := range folders {
		left := func() []string { return must(filepath.Glob(filepath.Join(folder, "*.tmp"))) }
		for deadline := time.Now().Add(time.Minute); left() == nil; {
			child := childtest.Start(t, folder).Paused()
			for child.Resume(); left() == nil; {
				if time.Now().After(deadline) {
					t.Fatal("no kill has hit a save")
				}
			}
			child.Kill()
		}
		c, backups := catalog.Load(home), must(paramset.Bench{Folder: home}.Backups())
		if len(c.Entries) != len(catalog.Load("none").Entries) || c.Skipped != nil || backups != nil {
			t.Errorf("%s is listed: %v, %v", left(), c.Skipped, backups)
		}
		then := time.Now().Add(-11 * time.Minute)
		if err := errors.Join(os.Chtimes(left()[0], then, then), atomicfile.Write(filepath.Join(folder, "big"), nil)); err != nil || left() != nil {
			t.Errorf("%v is still there: %v", left(), err)
		}
	}
}
