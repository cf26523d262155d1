import java.awt.Component;
import java.awt.Container;
import java.awt.KeyboardFocusManager;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.nio.file.StandardCopyOption;

import javax.swing.JLabel;
import javax.swing.JTextPane;
import javax.swing.Timer;
import javax.swing.text.StyleConstants;

import org.omegat.core.Core;
import org.omegat.core.CoreEvents;
import org.omegat.core.data.SourceTextEntry;
import org.omegat.core.events.IApplicationEventListener;
import org.omegat.core.events.IEntryEventListener;
import org.omegat.gui.editor.EditorTextArea3;
import org.omegat.util.StaticUtils;

/**
 * A plugin for tests. It changes nothing: it writes what the window shows to screen.txt, as a query string, so that
 * a test can wait for a state instead of a time. It runs on the Swing thread, so a frozen window stops it too.
 */
public final class Probe implements IApplicationEventListener, IEntryEventListener {
    // Not the editor's current entry: that changes a moment before the panes drop what they showed for the last one.
    private SourceTextEntry active;

    public static void loadPlugins() {
        Probe probe = new Probe();
        CoreEvents.registerApplicationEventListener(probe);
        CoreEvents.registerEntryEventListener(probe);
    }

    public static void unloadPlugins() {
    }

    @Override
    public void onApplicationStartup() {
        new Timer(50, tick -> write()).start();
    }

    @Override
    public void onApplicationShutdown() {
    }

    @Override
    public void onNewFile(String name) {
    }

    @Override
    public void onEntryActivated(SourceTextEntry entry) {
        active = entry;
    }

    private void write() {
        Container window = Core.getMainWindow().getApplicationFrame();
        Component focus = KeyboardFocusManager.getCurrentKeyboardFocusManager().getFocusOwner();
        SourceTextEntry entry = Core.getProject().isProjectLoaded() ? active : null;
        JLabel status = (JLabel) named(window, "ebmt-cat");
        JTextPane ours = (JTextPane) named(window, "ebmt-cat pane");
        boolean isOpen = ours != null && ours.isShowing() && !ours.getVisibleRect().isEmpty();
        try {
            String screen = field("source", entry == null ? null : entry.getSrcText())
                    + field("target", entry == null ? null : Core.getEditor().getCurrentTranslation())
                    + field("pane", Core.getMachineTranslatePane().getText())
                    + field("status", status != null && status.isShowing() ? status.getText() : null)
                    + field("details", isOpen ? ours.getText() : null)
                    + field("marked", isOpen ? underlined(ours) : null)
                    + field("focus", focus instanceof EditorTextArea3 ? "editor" : focus == null ? null : "other");
            Path draft = Files.write(Paths.get(StaticUtils.getConfigDir(), "screen.part"), screen.getBytes("US-ASCII"));
            Files.move(draft, draft.resolveSibling("screen.txt"), StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
    }

    private static String field(String name, String value) throws IOException {
        return name + "=" + (value == null ? "" : URLEncoder.encode(value, "UTF-8")) + "&";
    }

    private static String underlined(JTextPane pane) {
        StringBuilder found = new StringBuilder();
        String text = pane.getText();
        for (int i = 0; i < text.length(); i++) {
            if (StyleConstants.isUnderline(pane.getStyledDocument().getCharacterElement(i).getAttributes())) {
                found.append(text.charAt(i));
            }
        }
        return found.toString();
    }

    private static Component named(Component component, String name) {
        boolean showsText = component instanceof JLabel || component instanceof JTextPane;
        if (showsText && name.equals(component.getName())) {
            return component;
        }
        if (component instanceof Container) {
            for (Component child : ((Container) component).getComponents()) {
                Component found = named(child, name);
                if (found != null) {
                    return found;
                }
            }
        }
        return null;
    }
}
