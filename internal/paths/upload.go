package paths

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"stagewright/device"
	"stagewright/internal/atomicfile"
	"stagewright/internal/fault"
	"stagewright/paramset"
)

// SameTable reports whether two tables make the same motion.
func SameTable(a, b []device.Segment) bool { return slices.EqualFunc(a, b, device.Segment.Equal) }

// Uploaded is what came of an upload. It is filled in as far as that got.
type Uploaded struct {
	Kept string // the file with the table that was replaced; "" if that was empty
	// Warnings has what the controller's own check says of the new table.
	Warnings []string
}

// Upload replaces old, which is what device.PathRunner.ReadPath has just returned, with table.
// It first keeps old as a file in the unit's folder, and writes nothing if that fails.
func Upload(ctx context.Context, bench paramset.Bench, old, table []device.Segment, progress paramset.Progress) (result Uploaded, err error) {
	runner, has := bench.Controller.(device.PathRunner)
	if !has {
		return result, fault.Inputf("the %s has no path table", bench.Controller.Model().Name())
	}
	if len(old) > 0 {
		name := freeName(filepath.Join(bench.Folder, "paths"), time.Now())
		if err := atomicfile.WriteWithFolders(name, []byte(encodeTable(old))); err != nil {
			return result, fmt.Errorf("the controller's path table could not be kept, so it stays as it is: %w", err)
		}
		result.Kept = name
	}
	held, err := runner.WritePath(ctx, table, progress)
	if err != nil && result.Kept != "" {
		return result, fmt.Errorf("%w; what it held before is in %s", err, result.Kept)
	}
	for _, axis := range bench.Controller.Identity().Axes {
		if i := slices.IndexFunc(held, func(s device.Segment) bool { return slices.Contains(s.Flagged, axis) }); i >= 0 {
			result.Warnings = append(result.Warnings, fmt.Sprintf("The controller's own check finds %v over a limit, first in segment %d. It may stray from the path there.", axis, i))
		}
	}
	return result, err
}

func freeName(folder string, now time.Time) string {
	stem := filepath.Join(folder, "table-"+now.Format("2006-01-02-150405"))
	name := stem + ".csv"
	for n := 2; ; n++ {
		if _, err := os.Lstat(name); err != nil {
			return name
		}
		name = fmt.Sprintf("%s-%d.csv", stem, n)
	}
}
