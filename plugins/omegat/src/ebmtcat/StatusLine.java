package ebmtcat;

import java.awt.BorderLayout;
import java.awt.Component;
import java.awt.Container;

import javax.swing.BorderFactory;
import javax.swing.JLabel;
import javax.swing.JPanel;
import javax.swing.SwingUtilities;

import org.omegat.core.Core;

/**
 * One line above OmegaT's status bar, for the engine's state and the proposal's score.
 *
 * Neither can go into the answer, because Ctrl+M inserts all of it. OmegaT's own status bar shows only its own texts.
 */
final class StatusLine {
    private static JLabel label;

    private StatusLine() {
    }

    /** Shows the message, or hides the line for null. Any thread may call it. */
    static void show(String message) {
        SwingUtilities.invokeLater(() -> {
            if (label == null) {
                label = addToWindow();
            }
            // Swing renders a text as HTML only if it begins with a tag, which the prefix rules out.
            String text = message == null ? null : "ebmt-cat: " + message;
            label.setText(text);
            label.setToolTipText(text);
            label.setVisible(text != null);
        });
    }

    private static JLabel addToWindow() {
        JLabel line = new JLabel();
        line.setName("ebmt-cat");
        line.setBorder(BorderFactory.createEmptyBorder(3, 6, 3, 6));
        Container content = Core.getMainWindow().getApplicationFrame().getContentPane();
        if (content.getLayout() instanceof BorderLayout) {
            Component statusBar = ((BorderLayout) content.getLayout()).getLayoutComponent(BorderLayout.SOUTH);
            JPanel both = new JPanel(new BorderLayout());
            both.add(line, BorderLayout.NORTH);
            if (statusBar != null) {
                both.add(statusBar, BorderLayout.SOUTH);
            }
            content.add(both, BorderLayout.SOUTH);
            content.revalidate();
        }
        return line;
    }
}
