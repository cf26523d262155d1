package ebmtcat;

import java.awt.Component;

import javax.swing.SwingUtilities;

import org.omegat.core.Core;
import org.omegat.gui.main.DockableScrollPane;
import org.omegat.util.Log;
import org.omegat.util.Preferences;

import com.vlsolutions.swing.docking.Dockable;
import com.vlsolutions.swing.docking.DockableState;
import com.vlsolutions.swing.docking.DockingConstants;
import com.vlsolutions.swing.docking.DockingDesktop;

/**
 * The pane's place in the window. It starts open; once the translator has moved or folded it, OmegaT keeps that.
 *
 * This is the only class that uses VLDocking, in whose terms every OmegaT takes a pane.
 */
final class Dock {
    // OmegaT 4 and later put a new pane across the bottom. This tells that from a place that the translator chose.
    private static final String WAS_PLACED = "ebmt_cat_pane_placed";
    // The pane goes under the first of these that is open.
    private static final String[] NEIGHBOURS = {"MATCHES", "MACHINE_TRANSLATE", "EDITOR"};
    private static final double NEIGHBOURS_SHARE = 0.35;

    private final Dockable pane;
    private final DockingDesktop desktop;

    Dock(Component view) {
        DockableScrollPane scroller = new DockableScrollPane("EBMT_CAT", "ebmt-cat", view, true);
        Core.getMainWindow().addDockable(scroller);
        pane = scroller;
        desktop = (DockingDesktop) SwingUtilities.getAncestorOfClass(DockingDesktop.class, scroller);
    }

    /** Opens the pane if the layout has no place for it: an older one, a project's own, or the restored default. */
    void place() {
        if (desktop == null || desktop.getMaximizedDockable() != null) {
            return;
        }
        DockableState state = desktop.getDockableState(pane);
        boolean isClosed = state == null || state.isClosed();
        Dockable neighbour = neighbour();
        if (neighbour == null || !isClosed && Preferences.existsPreference(WAS_PLACED)) {
            return;
        }
        Preferences.setPreference(WAS_PLACED, Boolean.TRUE);
        try {
            if (!isClosed) {
                desktop.close(pane);
            }
            desktop.split(neighbour, pane, DockingConstants.SPLIT_BOTTOM, NEIGHBOURS_SHARE);
        } catch (RuntimeException oddLayout) {
            Log.log("ebmt-cat: the pane could not be placed: " + oddLayout);
        }
    }

    private Dockable neighbour() {
        for (String key : NEIGHBOURS) {
            for (DockableState state : desktop.getDockables()) {
                if (state.isDocked() && key.equals(state.getDockable().getDockKey().getKey())) {
                    return state.getDockable();
                }
            }
        }
        return null;
    }
}
