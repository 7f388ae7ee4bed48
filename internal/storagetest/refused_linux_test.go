package storagetest

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"syscall"
	"testing"
	"testing/synctest"

	"stagewright/device"
	"stagewright/internal/childtest"
	"stagewright/paramset"
)

// inChild runs a test in simulated time, in a process and a working folder of its own.
func inChild(t *testing.T, test func(*testing.T)) {
	if arguments := childtest.Arguments(); arguments != nil {
		if err := os.Chdir(arguments[0]); err != nil {
			t.Fatal(err)
		}
		synctest.Test(t, test)
		return
	}
	folder := t.TempDir()
	defer setModes(t, folder, 0o755)
	childtest.Start(t, folder).Paused().Wait()
}

// setModes leaves the files open to all, so that only a write in place would get through.
func setModes(t *testing.T, root string, ofFolders fs.FileMode) {
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() {
			return os.Chmod(path, ofFolders)
		}
		return errors.Join(err, os.Chmod(path, 0o666))
	})
	if err != nil {
		t.Fatal(err)
	}
}

// fillDisk lets no file of this process grow beyond a size, until the test ends. A write stops half-way, as on a full disk.
func fillDisk(t *testing.T, bytes uint64) {
	var limit syscall.Rlimit
	err := syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit)
	if err = errors.Join(err, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: bytes, Max: limit.Max})); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit) })
}

func makeReadOnly(t *testing.T) {
	const nobody = 65534
	if setModes(t, ".", 0o555); os.Geteuid() == 0 {
		if err := syscall.Seteuid(nobody); err != nil {
			t.Skipf("permissions don't bind root, and root cannot be given up here: %v", err)
		}
		t.Cleanup(func() { _ = syscall.Seteuid(0) })
	}
}

func expectUnchanged(t *testing.T, what string, before map[string]string) {
	t.Helper()
	now := files(t)
	for _, path := range slices.Concat(slices.Collect(maps.Keys(before)), slices.Collect(maps.Keys(now))) {
		if was, existed := before[path]; !existed || now[path] != was {
			t.Fatalf("%s: %s had %d bytes, and now has %d others", what, path, len(was), len(now[path]))
		}
	}
}

func expectEverySaveRefused(t *testing.T, obstruct func(), cause error) {
	savers := newRig(t).savers()
	saveAll(t, savers, 1)
	before := files(t)
	obstruct()
	childtest.Pause()
	for _, s := range savers {
		if err := s.save(2); !errors.Is(err, cause) || !strings.Contains(err.Error(), "check the folder, its permissions and the free space") {
			t.Errorf("%s: got %v", s.name, err)
		}
		expectUnchanged(t, s.name, before)
	}
}

func TestAFullDiskLeavesEveryFileWhole(t *testing.T) {
	inChild(t, func(t *testing.T) { expectEverySaveRefused(t, func() { fillDisk(t, 8) }, syscall.EFBIG) })
}

func TestAReadOnlyFolderLeavesEveryFileWhole(t *testing.T) {
	inChild(t, func(t *testing.T) { expectEverySaveRefused(t, func() { makeReadOnly(t) }, fs.ErrPermission) })
}

func TestNoWriteStartsWithoutItsBackup(t *testing.T) {
	inChild(t, func(t *testing.T) {
		r, ctx := newRig(t), t.Context()
		pwx, drive := paramset.Bench{Controller: r.pwx.Controller, Folder: r.pwx.Folder}, r.pwx.Controller.Identity().Axes[0]
		powerUp := must(r.pwx.Controller.(device.PowerUpStore).PlanPowerUp(ctx, drive))
		must(r.ps.Controller.Send(ctx, "PVEL1=777")) // not in the FRAM, so a load would show
		state := func() (all []any) {
			for _, b := range []paramset.Bench{r.bench, pwx} {
				all = append(all, must(b.Snapshot(ctx, b.Everything(), nil)).Sections)
			}
			return append(all, must(r.ps.Controller.Status(ctx, 1)), must(r.pwx.Controller.(device.PowerUpStore).PlanPowerUp(ctx, drive)))
		}
		before := state()
		must(r.bench.Notice(must(r.bench.Snapshot(ctx, []device.Axis{1}, nil))))
		drifted := must(r.bench.Snapshot(ctx, []device.Axis{1}, nil))
		drifted.Sections[1].Values["PVEL"] = 888
		childtest.Pause()
		refused := func(what string, err error) {
			if !errors.Is(err, syscall.EFBIG) || !reflect.DeepEqual(state(), before) {
				t.Fatalf("%s: got %v; the controllers are unchanged: %v", what, err, reflect.DeepEqual(state(), before))
			}
			for path := range files(t) {
				if filepath.Base(filepath.Dir(path)) == "backups" {
					t.Fatalf("%s left %s", what, path)
				}
			}
		}
		for _, room := range []uint64{0, 200} { // the second is enough for a note, but not for its backup
			fillDisk(t, room)
			refused("a write", r.set("PVEL", 1234))
			_, _, err := r.bench.Load(ctx, []device.Axis{1}, nil)
			refused("a load", err)
			_, _, err = r.bench.Send(ctx, "PVEL1=1234", nil)
			refused("a raw command", err)
			_, _, err = r.bench.Perform(ctx, 1, device.Function{ID: "set-position", Loses: "The zero."}, map[string]float64{"position": 5}, nil, nil)
			refused("a function", err)
			_, err = pwx.StorePowerUp(ctx, drive, powerUp, nil)
			refused("a power-up sequence", err)
			_, err = r.bench.Notice(drifted)
			refused("a change from outside", err)
		}
		fillDisk(t, 0)
		refused("a jog", r.jog())
	})
}
